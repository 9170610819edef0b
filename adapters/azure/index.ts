export type { InvocationContext } from '@azure/functions';
