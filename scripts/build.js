import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { trimBlessed } from './trim-blessed.js';

process.chdir(join(import.meta.dirname, '..'));
const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// What every start needs is bundled, which halves its load time. The rest loads on first use.
const NEEDED_AT_START = ['blessed', 'yargs', 'cosmiconfig', 'get-east-asian-width'];

await build({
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
