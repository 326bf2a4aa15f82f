// Runs a bundle from the bytecode that the build left beside it, which saves compiling it at every start.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

const CHECKSUM_BYTES = 4;

const cacheOf = (bundle: string): string => `${bundle}.cache`;

/** V8 checks only that the bytecode is of its own version, and the source of the same length. So the file starts with a checksum of both. */
function bytecodeOf(bundle: string, source: Buffer): Buffer | undefined {
  try {
    const file = readFileSync(cacheOf(bundle));
    const bytecode = file.subarray(CHECKSUM_BYTES);
    return file.readUInt32LE() === crc32(bytecode, crc32(source)) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

/** Returns a function that saves the bytecode of all that has been compiled by then. */
export function runBundle(bundle: string): () => void {
  const source = readFileSync(bundle);
  const script = new Script(
    `(function(exports,require,module,__filename,__dirname){${source.toString()}\n})`,
    {
      filename: bundle,
      cachedData: bytecodeOf(bundle, source),
    },
  );
  const module = { exports: {} };
  const run = script.runInThisContext() as (...locals: unknown[]) => void;
  run(module.exports, createRequire(bundle), module, bundle, dirname(bundle));
  return () => {
    const bytecode = script.createCachedData();
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32LE(crc32(bytecode, crc32(source)));
    writeFileSync(cacheOf(bundle), Buffer.concat([checksum, bytecode]));
  };
}
