/** A place in a data file, such as a trace. Lines count from 1. */
export interface FilePlace {
  file: string;
  line: number;
}

/** The user's input is at fault, not the program: shown with its place and without a stack trace. */
export class InputError extends Error {
  constructor(
    message: string,
    readonly place?: FilePlace,
  ) {
    super(message);
  }
}

export function withPlace({ message, place }: { message: string; place?: FilePlace }): string {
  return place ? `${place.file}:${place.line}: ${message}` : message;
}

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'no such file',
  ENOTDIR: 'part of the path is a file, not a folder',
  EEXIST: 'a file is in the way',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
};

/** Why something failed, in plain words. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return ('code' in error && SYSTEM_ERRORS[String(error.code)]) || error.message;
}
