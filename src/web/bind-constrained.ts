import { brokenConstraints } from '../config/toolkit.ts';
import type { Binders } from './binding.ts';

/** Makes each binder check the constraints on the parameter itself. */
export function constrained(binders: Binders): Binders {
  const entries = Object.entries(binders).map(([from, bind]): [string, Binders[string]] => [
    from,
    (argument, binding) => {
      const before = binding.errors.length;
      const value = bind(argument, binding);
      if (binding.errors.length > before) return value;
      const where =
        'name' in argument ? { in: argument.from, field: argument.name } : { in: 'body' as const, field: '' };
      for (const message of brokenConstraints(value, argument.constraints, binding.toolkit))
        binding.errors.push({ ...where, message });
      return value;
    },
  ]);
  return Object.fromEntries(entries);
}
