/** In hexadecimal. node:crypto is loaded only when this is called, since it would add a twentieth to `sfn print`. */
export function sha256(content: string | Uint8Array): string {
  return process.getBuiltinModule('node:crypto').hash('sha256', content);
}
