// When the product is the first to load esbuild, it starts one esbuild process for each file that it compiles, which
// is quickest for the few files of a command. The tests compile thousands, so they load it first and get one service.
import { createRequire } from 'node:module';

createRequire(import.meta.url)('esbuild');
