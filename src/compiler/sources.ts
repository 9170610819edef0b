/** The app's code as the scanner read it, for the bundler. */
export interface Sources {
  /** By absolute path. */
  files: Map<string, SourceText>;
  /** The parts of tsconfig.json that change what code means, in its own spelling. */
  compilerOptions: Record<string, unknown>;
  /** Every file that the scan depended on. */
  inputs: string[];
}

export interface SourceText {
  original: string;
  /** With Thaw's decorators blanked out. Every other character keeps its line and column. */
  erased: string;
}
