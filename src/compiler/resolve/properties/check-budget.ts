import type { Snapshot } from '../../../snapshot/snapshot.ts';
import type { Diagnostics } from '../../diagnostics.ts';

/** A budget under a mistyped name would hold nothing. It is a warning, since a profile may leave the function out. */
export function checkBudgetNames({ budget, functions }: Snapshot, diagnostics: Diagnostics): void {
  const names = [...new Set(functions.map(({ name }) => name))];
  for (const name of Object.keys(budget?.functions ?? {}).filter((written) => !names.includes(written))) {
    const message = `thaw.budget.functions.${name} is for a function that the app does not have.`;
    diagnostics.warn(
      'unknown-function',
      undefined,
      message,
      `Correct the name. The app has: ${names.join(', ') || 'none'}.`,
    );
  }
}
