/** Joins a controller's path and a method's, whatever slashes each begins and ends with. */
export function joinPaths(...paths: (string | undefined)[]): string {
  return `/${segmentsOf(paths.join('/')).join('/')}`;
}

export function segmentsOf(path: string): string[] {
  return path.split('/').filter(Boolean);
}

export function variablesOf(path: string): string[] {
  return segmentsOf(path).flatMap((segment) => (/^[:*]/.test(segment) ? [segment.slice(1)] : []));
}

export function pathProblem(path: string): { what: string; remedy: string } | undefined {
  const segments = segmentsOf(path);
  const variables = variablesOf(path);
  if (/[{}]/.test(path)) return { what: 'has braces', remedy: "Write a variable as ':name'." };
  if (/[?#]/.test(path))
    return {
      what: "has a '?' or a '#'",
      remedy: 'Bind query values with @Query. For an optional segment, give the method both routes.',
    };
  if (segments.slice(0, -1).some((segment) => segment.startsWith('*'))) {
    return { what: 'goes on after a wildcard', remedy: "Put '*name' last, or use ':name' for one segment." };
  }
  if (segments.some((segment) => /^[:*]/.test(segment) && !/^(:[\w$]+|\*[\w$]*)$/.test(segment))) {
    return { what: 'has a variable that is not a whole segment', remedy: "Use only letters and digits after ':'." };
  }
  if (new Set(variables).size < variables.length) return { what: 'uses a variable twice', remedy: 'Rename one.' };
  return undefined;
}
