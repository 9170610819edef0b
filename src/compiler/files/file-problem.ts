/** Why a configuration file cannot be read. Its message never quotes the file, which may hold secrets. */
export class FileProblem extends Error {
  readonly line: number;
  readonly remedy: string;

  constructor(line: number, message: string, remedy: string) {
    super(message);
    this.line = line;
    this.remedy = remedy;
  }
}

/** Each is far above real use. */
export const LIMITS = { bytes: 1024 * 1024, depth: 64, values: 100_000 };
