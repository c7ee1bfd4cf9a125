import { domainToASCII } from 'node:url';
import { isMap, isScalar, isSeq, type Node } from 'yaml';
import { ApexError, type OnProblem, reporting } from '../support/errors.ts';
import { type YamlEntry, YamlFile } from '../support/yaml-file.ts';
import { parsePattern, shapeOf } from './pattern.ts';
import { ALLOW_CROSS_SITE, type ControllerName, DEFAULT, type Route, type RouteFile } from './route-table.ts';

export function parseRoutes(text: string, file: string, onProblem?: OnProblem): RouteFile {
  const yaml = new YamlFile(text, file, 'ROUTES_INVALID', onProblem);
  const sections = yaml.entries(yaml.root, 'The file', ['routes', 'middleware']);
  const routes = sections.find(({ key }) => key === 'routes');
  const middleware = sections.find(({ key }) => key === 'middleware');
  if (!routes) {
    throw new ApexError('ROUTES_INVALID', 'The file has no "routes:" section.', {
      location: { file, line: 1 },
      hint: 'Add one, with "default: PublicSite" indented below it.',
    });
  }

  const everywhere = middleware?.value ? controllerNames(yaml, middleware.value) : [];
  const optOut = everywhere.find(({ name }) => name === ALLOW_CROSS_SITE);
  if (optOut) {
    throw new ApexError('ROUTES_INVALID', `${ALLOW_CROSS_SITE} cannot be given for the whole site.`, {
      location: optOut.location,
      hint: 'Put it in the list of each route that needs it.',
    });
  }
  const tables = groupByHost(yaml, yaml.entries(routes.value, '"routes"'));
  return {
    middleware: everywhere,
    hosts: [...tables.keys()],
    routes: [...tables].flatMap(([host, entries]) => parseTable(yaml, host, entries)),
  };
}

/** A host key as requests are compared with it, or '' if it is no host name. */
export function hostName(key: string): string {
  const name = key.replace(/:\d+$/, '').replace(/\.$/, '');
  return /^([\p{L}\p{N}_.-]+|\[[\da-f:]+\])$/iu.test(name) ? domainToASCII(name) : '';
}

/** Routes outside any host make up the table of the default host. */
function groupByHost(yaml: YamlFile, entries: readonly YamlEntry[]): Map<string, YamlEntry[]> {
  const loose = entries.filter(({ value }) => !isMap(value));
  const tables = new Map<string, YamlEntry[]>(loose.length > 0 ? [[DEFAULT, loose]] : []);
  for (const { key, keyNode, value } of entries.filter(({ value }) => isMap(value))) {
    const host = hostName(key);
    if (!host) {
      throw yaml.error(keyNode, `"${key}" has routes below it, but is not a host name.`, 'Routes do not nest.');
    }
    if (tables.has(host)) {
      throw yaml.error(keyNode, `The host "${host}" has routes in two places.`, `Move them all below "${key}:".`);
    }
    tables.set(host, yaml.entries(value, `The host "${key}"`));
  }
  return tables;
}

function parseTable(yaml: YamlFile, host: string, entries: readonly YamlEntry[]): Route[] {
  const keysByShape = new Map<string, string>();
  const parse = ({ key, keyNode, value }: YamlEntry): Route => {
    const location = yaml.locate(keyNode);
    const controllers = value ? controllerNames(yaml, value) : [];
    if (controllers.length === 0) {
      throw yaml.error(keyNode, `The route "${key}" has no controller.`, `Name one, as in "${key}: PublicSite".`);
    }
    if (key === DEFAULT) return { host, controllers, location };

    const pattern = parsePattern(key, location);
    const twin = keysByShape.get(shapeOf(pattern));
    if (twin !== undefined) {
      throw yaml.error(keyNode, `The route "${key}" matches the same paths as "${twin}".`, 'Remove one of the two.');
    }
    keysByShape.set(shapeOf(pattern), key);
    return { host, pattern, controllers, location };
  };
  return entries.flatMap((entry) => reporting(yaml.onProblem, () => parse(entry)) ?? []);
}

function controllerNames(yaml: YamlFile, value: Node): ControllerName[] {
  return (isSeq<Node>(value) ? value.items : [value]).map((node) => {
    const name = isScalar(node) && typeof node.value === 'string' ? node.value.replace(/\\+/g, '/') : '';
    if (!/^[\p{L}\p{N}_-]+(\/[\p{L}\p{N}_-]+)*$/u.test(name)) {
      const hint = 'Write a name such as Webapp/AdminPanel, or a list such as [Guard, PublicSite].';
      throw yaml.error(node, `${name ? `"${name}"` : 'This'} is not a controller name.`, hint);
    }
    return { name, location: yaml.locate(node) };
  });
}
