import { type Document, isSeq, type Node, parseDocument } from 'yaml';
import { etcPath, type Package } from './package.ts';
import { PackageFile } from './package-file.ts';
import { SavedText } from './saved-text.ts';

export interface OwnedRoute {
  readonly route: string;
  readonly controller: string;
  /** Absent for the default host. */
  readonly host?: string;
}

const OWNABLE_FOLDERS = ['src', 'views', 'public', 'tests', 'docs'];

/** registry.yml: what a package owns outside its own two folders. The format is in docs/packages.md. */
export class Registry {
  /** Relative to the site. */
  readonly path: string;
  readonly files: string[];
  readonly routes: OwnedRoute[];
  readonly #saved: SavedText;
  readonly #document: Document;

  constructor(pkg: Package) {
    this.path = `etc/${pkg.name}/registry.yml`;
    this.#saved = new SavedText(etcPath(pkg, 'registry.yml'));
    const file = new PackageFile(this.#saved);
    // An unknown key may stand for something that the package owns, so it is not passed over.
    const fields = file.fields(file.root, 'The file', ['format', 'files', 'routes']);
    this.files = file.list(fields.get('files'), '"files"').map((node) => readPath(file, node));
    this.routes = file.list(fields.get('routes'), '"routes"').map((node) => readRoute(file, node));
    this.#document = parseDocument(this.#saved.text);
  }

  addFile(path: string): void {
    if (this.files.includes(path)) return;
    this.files.push(path);
    this.#append('files', path);
  }

  hasRoute({ route, controller, host }: OwnedRoute): boolean {
    return this.routes.some((own) => own.route === route && own.controller === controller && own.host === host);
  }

  addRoute(route: OwnedRoute): void {
    if (this.hasRoute(route)) return;
    this.routes.push(route);
    this.#append('routes', route);
  }

  encode(): Buffer {
    return this.#saved.encode(this.#document.toString({ lineWidth: 0 }));
  }

  #append(key: string, value: unknown): void {
    const list = this.#document.get(key, true);
    if (isSeq(list)) {
      list.flow = false;
      list.add(this.#document.createNode(value));
    } else {
      this.#document.set(key, this.#document.createNode([value]));
    }
  }
}

function readPath(file: PackageFile, node: Node): string {
  const path = file.text(node, 'A file') ?? '';
  const segments = path.split(/[/\\]/);
  const isPlain = segments.every((segment) => !/^\.*$|[:\p{Cc}]/u.test(segment));
  if (isPlain && segments.length > 1 && OWNABLE_FOLDERS.includes(segments[0] ?? '')) return segments.join('/');
  const hint = `Give the path of a file below one of ${OWNABLE_FOLDERS.join(', ')}.`;
  throw file.error(node, `A package cannot own ${JSON.stringify(path)}.`, hint);
}

function readRoute(file: PackageFile, node: Node): OwnedRoute {
  const keys = ['route', 'controller', 'host'];
  const fields = file.fields(node, 'A route', keys);
  const [route, controller, host] = keys.map((key) => file.text(fields.get(key), `"${key}"`));
  if (route === undefined || !controller) throw file.error(node, 'A route needs both "route" and "controller".');
  return { route, controller: controller.replaceAll('\\', '/'), host };
}
