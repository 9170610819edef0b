export type { Context } from 'aws-lambda';
