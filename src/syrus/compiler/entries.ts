// How a tag's attributes and body meet its tags.txt entry.
import type { Condition, SyntaxNode, TagNode } from '../parser/syntax.ts';
import type { Snippet } from '../parser/tags-file.ts';
import { attributeExpression, type Binding } from './scope.ts';
import type { AttributeValue, Expression, PageNode } from './tree.ts';

const ATTRIBUTE_NAME = /^[\w:@][\w:.@-]*$/;
/** A browser reads these as on whatever their value, even "0". */
const BOOLEAN_ATTRIBUTE =
  /^(?:autofocus|checked|disabled|formnovalidate|hidden|inert|multiple|novalidate|open|readonly|required|selected)$/i;

export function contentsOf(tag: TagNode, expand: () => PageNode[]): Binding {
  const isBlank = tag.children.every((child) => child.kind === 'text' && !child.text.trim());
  return { kind: 'contents', isBlank, expand };
}

export function missingAttributes(tag: TagNode, { required }: Snippet): string[] {
  return required.filter((name) => !tag.attributes.has(name));
}

export function missingNotice(tag: TagNode, entry: Snippet, given: readonly string[] = []): PageNode | undefined {
  const missing = missingAttributes(tag, entry).filter((name) => !given.includes(name));
  if (missing.length === 0) return undefined;
  const problem = `The tag <s:${tag.name}> is missing the required attribute${missing.length > 1 ? 's' : ''} ${missing.join(', ')}.`;
  return { kind: 'notice', notice: { code: 'TEMPLATE_MISSING_ATTRIBUTE', problem, location: tag.location } };
}

/** The value of a switch, which a bare word such as `required` turns on. */
export function flagExpression(value: AttributeValue): Expression {
  return value.parts.length === 0 ? { kind: 'literal', value: true } : attributeExpression(value);
}

/** Attributes as HTML, each after a space. Their values are escaped by name, like any that an author writes. */
export function passOn(attributes: ReadonlyMap<string, AttributeValue>, except: ReadonlySet<string>): PageNode[] {
  return [...attributes].flatMap(([name, value]): PageNode[] => {
    if (except.has(name) || !ATTRIBUTE_NAME.test(name)) return [];
    if (!BOOLEAN_ATTRIBUTE.test(name)) {
      return [{ kind: 'markup', html: ` ${name}="` }, value, { kind: 'markup', html: '"' }];
    }
    const children: PageNode[] = [{ kind: 'markup', html: ` ${name}=""` }];
    return [{ kind: 'choice', branches: [{ condition: flagExpression(value), children }] }];
  });
}

export function namesUsedBy({ nodes, required, defaults }: Snippet): string[] {
  return [...required, ...defaults.keys(), ...fieldNames([...nodes, ...[...defaults.values()].flat()])];
}

function fieldNames(nodes: readonly (SyntaxNode | Condition)[]): string[] {
  return nodes.flatMap((node) => (node.kind === 'field' ? [node.name] : fieldNames(partsOf(node))));
}

function partsOf(node: SyntaxNode | Condition): readonly (SyntaxNode | Condition)[] {
  switch (node.kind) {
    case 'tag':
      return [...[...node.attributes.values()].flat(), ...(node.condition ? [node.condition] : []), ...node.children];
    case 'quoted':
      return node.parts;
    case 'not':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    default:
      return [];
  }
}
