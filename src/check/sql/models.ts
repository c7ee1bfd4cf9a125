// Models are read from their source, so that no file of the site has to run.
import type { Expression, Node, PropertyAssignment, Type, TypeChecker } from 'typescript';
import { literalValues, type MethodCall } from '../typescript/calls.ts';
import { ts } from '../typescript/program.ts';

export interface DeclaredColumn {
  readonly name: string;
  readonly node: Node;
  readonly role: string | undefined;
  readonly type: Type | undefined;
}

export interface DeclaredModel {
  readonly table: string;
  readonly tableNode: Node;
  readonly columnsNode: Node;
  readonly columns: readonly DeclaredColumn[];
}

/** The table definition that a call of `Model.withProperties()` or `withAccessors()` is given. */
export function modelDeclaredBy(checker: TypeChecker, { owner, method, node }: MethodCall): DeclaredModel | undefined {
  const [definition] = node.arguments;
  const isBase = owner === 'Model' && (method === 'withProperties' || method === 'withAccessors');
  if (!isBase || !definition) return undefined;
  const type = checker.getTypeAtLocation(definition);
  const [name, columns] = ['name', 'columns'].map((key) => assignmentOf(type.getProperty(key)?.valueDeclaration));
  const [table] = literalValues(checker, name?.initializer) ?? [];
  if (!name || !columns || table === undefined) return undefined;
  const declared = checker
    .getTypeAtLocation(columns.initializer)
    .getProperties()
    .map((symbol) => {
      const assignment = assignmentOf(symbol.valueDeclaration);
      return { name: symbol.name, node: assignment ?? columns, ...columnCall(checker, assignment?.initializer) };
    });
  return { table, tableNode: name.initializer, columnsNode: columns, columns: declared };
}

/** The model that a class is, by the columns that it shares with its declaration. */
export function modelOf(
  checker: TypeChecker,
  modelClass: Expression,
  models: readonly DeclaredModel[],
): DeclaredModel | undefined {
  const table = checker.getTypeAtLocation(modelClass).getProperty('table');
  const columns = table && checker.getTypeOfSymbol(table).getProperty('columns');
  const declaration = columns && checker.getTypeOfSymbol(columns).symbol?.valueDeclaration?.parent;
  return models.find(({ columnsNode }) => columnsNode === declaration);
}

function assignmentOf(node: Node | undefined): PropertyAssignment | undefined {
  return node && ts.isPropertyAssignment(node) ? node : undefined;
}

function columnCall(checker: TypeChecker, call: Expression | undefined): Pick<DeclaredColumn, 'role' | 'type'> {
  if (!call || !ts.isCallExpression(call) || !ts.isPropertyAccessExpression(call.expression)) {
    return { role: undefined, type: undefined };
  }
  const [argument] = call.typeArguments ?? [];
  return { role: call.expression.name.text, type: argument && checker.getTypeFromTypeNode(argument) };
}
