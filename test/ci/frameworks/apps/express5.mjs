import express from 'express';
import routes from './express-routes.cjs';

routes(express).listen(process.env.PORT ?? 3000);
