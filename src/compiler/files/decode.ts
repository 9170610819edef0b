import { isUtf8 } from 'node:buffer';
import { decodeText } from '../text.ts';
import { FileProblem } from './file-problem.ts';

/** Decodes a configuration file, with every kind of line ending as `\n`. */
export function decodeConfig(bytes: Buffer, allowsLatin1: boolean): string {
  const text = decodeText(bytes) ?? legacyText(bytes, allowsLatin1);
  return text.replace(/\r\n?/g, '\n');
}

/** Java's .properties files are Latin-1 by tradition. That is assumed only where nothing speaks against it. */
function legacyText(bytes: Buffer, allowsLatin1: boolean): string {
  const lines = bytes.toString('latin1').split('\n');
  const isUnicode = (line: string) => isUtf8(Buffer.from(line, 'latin1'));
  const mixed = lines.some((line) => /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/.test(line));
  // Latin-1 has no letters from 0x80 to 0x9f, and no word of its languages is all accents. Other code pages do.
  const foreign = (line: string) => line.includes('\0') || /[\x80-\x9f]|[\xa0-\xff]{4}/.test(line);

  const index = lines.findIndex(
    (line) => line.includes('\0') || (!isUnicode(line) && (!allowsLatin1 || mixed || foreign(line))),
  );
  if (index < 0) return lines.join('\n');
  throw new FileProblem(
    index + 1,
    "The file's encoding cannot be told: this line is not UTF-8.",
    'Save the file as UTF-8.',
  );
}
