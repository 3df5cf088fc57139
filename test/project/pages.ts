import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import MarkdownIt from 'markdown-it';
import { listFiles } from '../../src/files/listing.js';
import { ownPacks } from '../../src/tools/init/own-packs.js';
import { checkout } from '../helpers/project.js';

export const read = (file) => readFileSync(join(checkout, file), 'utf8');
export const filesIn = (folder) => listFiles(join(checkout, folder), []).map((name) => `${folder}/${name}`);
export const isPage = (name) => name.endsWith('.md');
export const packs = ownPacks();
export const docs = filesIn('docs').filter(isPage);
export const parsePage = (page, text) => ({ page, text, tokens: new MarkdownIt({ html: true }).parse(text, {}) });
export const pages = [
  ...readdirSync(checkout).filter(isPage),
  ...docs,
  ...packs.map((name) => `packs/${name}/README.md`),
].map((page) => parsePage(page, read(page)));

/** The files that a page links to, by their paths in the repository, each with its anchor. */
export const linksOf = ({ page, tokens }) =>
  tokens
    .flatMap(({ children }) => children ?? [])
    .map((token) => token.attrGet('href') ?? token.attrGet('src'))
    .filter((link) => link && !/^https?:/.test(link))
    .map((link) => link.split('#'))
    .map(([path, anchor]) => ({ target: path ? join(dirname(page), path) : page, anchor }));
