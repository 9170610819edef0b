// Serverless 3 has version 2 of the AWS SDK, which does not read AWS_ENDPOINT_URL.
require('aws-sdk').config.update({ endpoint: process.env.AWS_ENDPOINT_URL, s3ForcePathStyle: true });
