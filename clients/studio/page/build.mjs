// Usage: node build.mjs OUTDIR
// Writes the four files that rtm studio serves.

import { copyFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

if (process.argv.length !== 3) {
  console.error('usage: node build.mjs OUTDIR');
  process.exit(2);
}

const page = fileURLToPath(new URL('.', import.meta.url));
const outdir = resolve(process.argv[2]);

await build({
  absWorkingDir: page,
  entryPoints: { studio: 'src/main.tsx' },
  outdir,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
});

for (const name of ['index.html', 'icon.svg']) await copyFile(join(page, name), join(outdir, name));
