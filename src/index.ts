export { ApexError } from './support/errors.ts';
