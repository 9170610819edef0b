/** Failures of a bean's start that are common in local runs. The runner has these, so no artifact pays for them. */
const KNOWN: [pattern: RegExp, description: string, action: string][] = [
  [
    /^ECONNREFUSED$/,
    'Nothing is listening where the bean tried to connect.',
    'Start that service, or correct its address in the configuration.',
  ],
  [/^(ENOTFOUND|EAI_AGAIN)$/, "A host's name could not be resolved.", 'Correct the name, or check the network.'],
  [
    /^CredentialsProviderError$/,
    'The AWS SDK found no credentials.',
    'Sign in, or set AWS_PROFILE in .env. For an emulator, any AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY will do.',
  ],
  [
    /^(AccessDenied|UnauthorizedOperation)/,
    'AWS refused the call.',
    "Grant the action that the error names to the function's role, or to your own.",
  ],
  [
    /^(ERR_)?MODULE_NOT_FOUND$/,
    'A module that is loaded by a computed name is not in the artifact.',
    'Import it by a literal name, so that the build can see it, or list its package in thaw.build.external.',
  ],
  [
    /^ENOENT$/,
    'A file is missing. An artifact runs from its own folder, and holds only the files that the build saw.',
    'List it in thaw.build.assets.',
  ],
];

export function analyzeStartFailure(error: unknown): string | undefined {
  const seen = new Set<unknown>();
  for (let cause = error; cause instanceof Error && !seen.has(cause); cause = cause.cause) {
    seen.add(cause);
    const signs = [cause.name, `${(cause as { code?: string }).code}`];
    const known = KNOWN.find(([pattern]) => signs.some((sign) => pattern.test(sign)));
    if (known) return `Description: ${known[1]}\nAction: ${known[2]}`;
  }
  return undefined;
}
