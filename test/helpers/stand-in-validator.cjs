// Starts at once and finds nothing. It crashes on a template with the word `crashes`, and hangs on one with `hangs`.
const id = require.resolve('@aws/cloudformation-validate');

class CelEngine {
  validateTemplate(content) {
    if (content.includes('crashes')) process.kill(process.pid, 'SIGKILL');
    if (content.includes('hangs')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    return { diagnostics: [] };
  }
}

if (process.argv[1]?.endsWith('validator.cjs')) {
  require.cache[id] = { id, loaded: true, exports: { CelEngine, TemplateContent: String } };
}
