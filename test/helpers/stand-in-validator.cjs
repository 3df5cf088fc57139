// Starts at once and finds nothing. It crashes on a template with the word `crashes`, and hangs on one with `hangs`.
const id = require.resolve('@aws/cloudformation-validate');

class CelEngine {
  validateTemplate(content) {
    if (content.includes('crashes')) process.kill(process.pid, 'SIGKILL');
    if (content.includes('hangs')) {
      const parent = process.ppid;
      const pause = new Int32Array(new SharedArrayBuffer(4));
      while (process.ppid === parent) Atomics.wait(pause, 0, 0, 50);
    }
    return { diagnostics: [] };
  }
}

if (process.argv[1]?.endsWith('validator.cjs')) {
  require.cache[id] = { id, loaded: true, exports: { CelEngine, TemplateContent: String } };
}
