export { Binding } from '../../src/api/invocation.ts';
