import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** One for each folder here, which holds a release's examples and what `freeze.ts` recorded of it. Never edit those. */
export const RELEASES = readdirSync(__dirname, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name: version }) => {
    const folder = join(__dirname, version);
    return { version, folder, ...JSON.parse(readFileSync(join(folder, 'surface.json'), 'utf8')) };
  });
