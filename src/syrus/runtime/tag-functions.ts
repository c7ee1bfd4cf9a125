import { formFunctions } from './form/index.ts';

/** What library tags call while a page is rendered. */
export const tagFunctions = { ...formFunctions };
