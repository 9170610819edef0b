const app = require('./express-routes.cjs')(require('express4'));

if (require.main === module) app.listen(process.env.PORT);
module.exports = app;
