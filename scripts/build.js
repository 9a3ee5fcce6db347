import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { trimBlessed } from './trim-blessed.js';

process.chdir(join(import.meta.dirname, '..'));
const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// What every start needs is bundled, which halves its load time. The rest loads on first use.
const NEEDED_AT_START = ['blessed', 'yargs', 'cosmiconfig', 'get-east-asian-width'];

const program = build({
  entryPoints: { pine: 'src/main.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  minify: true,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  // require() loads the mail libraries a third faster than import().
  supported: { 'dynamic-import': false },
  // cosmiconfig mentions typescript for a loader that is never used here.
  external: [...Object.keys(dependencies).filter((name) => !NEEDED_AT_START.includes(name)), 'typescript'],
  define: { 'import.meta.url': 'bundleUrl', PINYON_VERSION: JSON.stringify(version) },
  banner: { js: `'use strict';const bundleUrl=require('node:url').pathToFileURL(__filename).href;` },
  plugins: [trimBlessed],
  logLevel: 'warning',
});

// One ES module serves require() too, so a process never has two MailError classes.
const library = build({
  entryPoints: ['src/index.ts'],
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'esm',
  packages: 'external',
  logLevel: 'warning',
});

const compiler = 'node_modules/typescript/bin/tsc';
const declarations = promisify(execFile)(process.execPath, [compiler, '-p', 'tsconfig.library.json']);

await Promise.all([program, library, declarations]);
