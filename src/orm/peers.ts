import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ApexError } from '../support/errors.ts';

/** The site's own copy, which is not the one that the framework would find if it is linked to. */
export function requirePeer<T>(siteRoot: string, specifier: string): T {
  const require = createRequire(join(siteRoot, 'package.json'));
  try {
    require.resolve(specifier);
  } catch (cause) {
    const [name] = specifier.split('/');
    throw new ApexError('ORM_NOT_INSTALLED', `The site does not have ${name}.`, {
      hint: `Run: npm install ${name}`,
      cause,
    });
  }
  return require(specifier);
}
