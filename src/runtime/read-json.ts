import { type DataClass, instantiate } from '../config/instantiate.ts';
import { brokenConstraints, type Toolkit } from '../config/toolkit.ts';
import type { ObjectShape, Shape, TypeShape } from '../snapshot/shape.ts';

export interface Violation {
  /** A path into the value, such as `lines[0].sku`. Empty for the value itself. */
  field: string;
  message: string;
}

/** Far above real data, and far below what would overflow the stack on a type that contains itself. */
export const MAX_DEPTH = 128;

/**
 * Checks parsed JSON against a type and converts it: text to dates, arrays to sets, objects to instances.
 * Fields that the type does not declare are dropped. The result is meaningless if `violations` grew.
 */
export function readJson(
  json: unknown,
  type: TypeShape<DataClass>,
  toolkit: Toolkit,
  violations: Violation[],
): unknown {
  const follow = (shape: Shape<DataClass>) =>
    shape.kind === 'ref' ? (type.definitions[shape.index] as Shape<DataClass>) : shape;

  function read(
    value: unknown,
    reference: Shape<DataClass>,
    field: string,
    depth: number,
    found: Violation[],
  ): unknown {
    const shape = follow(reference);
    const refuse = (message = `must be ${describe(shape)}`) => void found.push({ field, message });
    const child = (inner: unknown, innerShape: Shape<DataClass>, key: string | number) =>
      read(inner, innerShape, joinField(field, key), depth + 1, found);
    if (depth > MAX_DEPTH) return refuse(`is nested more than ${MAX_DEPTH} deep`);
    if (!fits(value, shape)) return refuse();

    switch (shape.kind) {
      case 'date':
      case 'url':
      case 'bigint':
      case 'duration':
      case 'size':
        return toolkit[shape.kind].parse(String(value), shape) ?? refuse();
      case 'array':
      case 'set': {
        const items = (value as unknown[]).map((item, index) => child(item, shape.item, index));
        return shape.kind === 'set' ? new Set(items) : items;
      }
      case 'tuple':
        return (value as unknown[]).map((item, index) => child(item, shape.items[index] as Shape<DataClass>, index));
      case 'record':
      case 'map': {
        const entries = Object.entries(value as object).map(
          ([key, item]) => [key, child(item, shape.value, key)] as const,
        );
        return shape.kind === 'map' ? new Map(entries) : Object.fromEntries(entries);
      }
      case 'object': {
        const before = found.length;
        const values = new Map<string, unknown>();
        for (const { name, shape: fieldShape, optional, constraints } of shape.fields) {
          const faults = found.length;
          if (has(value, name)) values.set(name, child(value[name], fieldShape, name));
          else if (!optional) found.push({ field: joinField(field, name), message: 'is required' });
          const broken = found.length === faults ? brokenConstraints(values.get(name), constraints, toolkit) : [];
          for (const message of broken) found.push({ field: joinField(field, name), message });
        }
        if (shape.rest) {
          for (const [name, item] of Object.entries(value as object)) {
            if (!values.has(name)) values.set(name, child(item, shape.rest, name));
          }
        }
        return found.length === before ? instantiate(shape, values) : undefined;
      }
      case 'union': {
        let closest: Violation[] | undefined;
        for (const option of candidates(value, shape.options.map(follow))) {
          const attempt: Violation[] = [];
          const result = read(value, option, field, depth, attempt);
          if (attempt.length === 0) return result;
          if (!closest || attempt.length < closest.length) closest = attempt;
        }
        if (!closest) return refuse();
        for (const violation of closest) found.push(violation);
        return undefined;
      }
      default:
        return value;
    }
  }

  function describe(shape: Shape<DataClass>): string {
    switch (shape.kind) {
      case 'union':
        return [...new Set(shape.options.map((option) => describe(follow(option))))].join(' or ');
      case 'tuple':
        return `an array of ${shape.required < shape.items.length ? `${shape.required} to ` : ''}${shape.items.length}`;
      case 'array':
      case 'set':
        return 'an array';
      case 'null':
        return 'null';
      case 'file':
        return 'a file';
      case 'string':
      case 'number':
      case 'bigint':
      case 'boolean':
      case 'date':
      case 'url':
      case 'duration':
      case 'size':
      case 'enum':
        return toolkit[shape.kind].expected(shape);
      default:
        return 'an object';
    }
  }

  return read(json, type.root, '', 0, violations);
}

/** Whether the value is of the right kind, without looking inside it. */
function fits(value: unknown, shape: Shape<DataClass>): boolean {
  switch (shape.kind) {
    case 'any':
    case 'converted':
    case 'union':
      return true;
    case 'null':
      return value === null;
    case 'string':
    case 'date':
    case 'url':
      return typeof value === 'string';
    case 'number':
      return Number.isFinite(value);
    case 'bigint':
    case 'duration':
    case 'size':
      return typeof value === 'string' || Number.isSafeInteger(value);
    case 'boolean':
      return typeof value === 'boolean';
    case 'enum':
      return shape.values.includes(value as string);
    case 'array':
    case 'set':
      return Array.isArray(value);
    case 'tuple':
      return Array.isArray(value) && value.length >= shape.required && value.length <= shape.items.length;
    default:
      return typeof value === 'object' && value !== null && !Array.isArray(value);
  }
}

/**
 * The options of a union worth trying, likeliest first. Among objects, those whose literal fields
 * match rule out the rest, and the one that declares most of the value's fields drops the fewest.
 */
function candidates(value: unknown, options: Shape<DataClass>[]): Shape<DataClass>[] {
  const given = (shape: Shape<DataClass>): ObjectShape<DataClass>['fields'] =>
    shape.kind === 'object' ? shape.fields.filter(({ name }) => has(value, name)) : [];
  const fitting = options.filter((option) => fits(value, option));
  const tagged = fitting.filter((option) =>
    given(option).every(({ name, shape }) => shape.kind !== 'enum' || (has(value, name) && fits(value[name], shape))),
  );
  return (tagged.length > 0 ? tagged : fitting.slice(0, 1)).sort((a, b) => given(b).length - given(a).length);
}

function has(value: unknown, name: string): value is Record<string, unknown> {
  return Object.hasOwn(value as object, name);
}

export function joinField(field: string, key: string | number): string {
  return typeof key === 'number' ? `${field}[${key}]` : field ? `${field}.${key}` : key;
}
