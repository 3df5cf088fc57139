import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { useCodeCache } from './code-cache.js';

// Only a plain word goes into the cache's keys: any other argument could be a secret.
useCodeCache(dirname(fileURLToPath(import.meta.url)), /^[a-z]{1,12}$/.exec(process.argv[2] ?? '')?.[0] ?? '');
void import('./main.js');
