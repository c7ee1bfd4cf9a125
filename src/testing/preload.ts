// `apex test` has Node import this before each test file.
import { installFetchApi } from '../http/fetch-api.ts';
import { siteUnderTest } from './site-under-test.ts';

installFetchApi();
await siteUnderTest().sources.register();
