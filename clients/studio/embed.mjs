// Usage: node embed.mjs NPM ASSETS.c LICENSES.txt DEPFILE
// Builds a copy of the page beside ASSETS.c, and writes its files as C for server/assets.h.

import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const [npm, assetsFile, licensesFile, depfile] = process.argv.slice(2);
const source = fileURLToPath(new URL('page', import.meta.url));
const copy = resolve(dirname(assetsFile), 'page');

const unused = ['node_modules', 'dist', 'tests'];
const assets = [
  { file: 'index.html', path: '', type: 'text/html; charset=utf-8' },
  { file: 'studio.js', path: 'studio.js', type: 'text/javascript; charset=utf-8' },
  { file: 'studio.css', path: 'studio.css', type: 'text/css; charset=utf-8' },
  { file: 'icon.svg', path: 'icon.svg', type: 'image/svg+xml' },
];

function run(program, words, advice) {
  if (spawnSync(program, words, { cwd: copy, stdio: 'inherit' }).status === 0) return;
  console.error(`${advice}; -Dstudio=disabled builds rtm without the studio`);
  process.exit(1);
}

/** Gives all that it copied. Folders count, since a new file changes only its folder. */
function copyTree(from, to) {
  if (!fs.statSync(from).isDirectory()) {
    fs.writeFileSync(to, fs.readFileSync(from));
    return [from];
  }
  fs.mkdirSync(to, { recursive: true });
  const names = fs.readdirSync(from).filter((name) => !unused.includes(name));
  return [from, ...names.flatMap((name) => copyTree(join(from, name), join(to, name)))];
}

function copySources() {
  for (const name of fs.existsSync(copy) ? fs.readdirSync(copy) : [])
    if (name !== 'node_modules') fs.rmSync(join(copy, name), { recursive: true });
  return copyTree(source, copy);
}

function installPackages(lock) {
  const stamp = join(copy, 'node_modules', '.installed-lock');
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === lock) return;
  const quietly = ['--no-audit', '--no-fund', '--no-update-notifier', '--loglevel=error'];
  const words = ['ci', '--omit=dev', '--ignore-scripts', '--prefer-offline', ...quietly];
  run(npm, words, "npm could not fetch the page's libraries");
  fs.writeFileSync(stamp, lock);
}

/** In octal, since a hexadecimal escape would swallow the digits after it. */
function literal(bytes) {
  const escape = (character) => '\\' + character.charCodeAt(0).toString(8).padStart(3, '0');
  const lines = bytes.toString('latin1').match(/[^]{1,96}/g) ?? [''];
  return lines.map((line) => `"${line.replace(/[^ -~]|["?\\]/g, escape)}"`).join('\n');
}

function assetsAsC() {
  const rows = assets.map(({ file, path, type }) => {
    const bytes = fs.readFileSync(join(copy, 'dist', file));
    return `{"${path}", "${type}", ${bytes.length},\n${literal(bytes)}},\n`;
  });
  const table = `const Asset assets[] = {\n${rows.join('')}{0}};\n`;
  return `#include "assets.h"\n// NOLINTBEGIN\n${table}// NOLINTEND\n`;
}

function licenses(lock) {
  const folders = Object.keys(JSON.parse(lock).packages).filter(
    (folder) => folder && fs.existsSync(join(copy, folder)),
  );
  const texts = folders.flatMap((folder) =>
    fs
      .readdirSync(join(copy, folder))
      .filter((name) => /^(licen[cs]e|notice|copying)/i.test(name))
      .map((name) => `==== ${folder}/${name}\n\n${fs.readFileSync(join(copy, folder, name))}`),
  );
  return ['The page in rtm-studio is built from these packages.\n', ...texts].join('\n');
}

const forMake = (path) => path.replace(/[ #]/g, '\\$&').replaceAll('$', '$$$$');

const sources = copySources();
const lock = fs.readFileSync(join(copy, 'package-lock.json'), 'utf8');
installPackages(lock);
run(process.execPath, ['build.mjs', 'dist'], 'the page did not build');
fs.writeFileSync(licensesFile, licenses(lock));
fs.writeFileSync(assetsFile, assetsAsC());
fs.writeFileSync(depfile, `${forMake(assetsFile)}: ${sources.map(forMake).join(' ')}\n`);
