// The query protocol: form-encoded requests, XML replies.

export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly status = 400,
  ) {
    super(message);
  }
}

export const invalid = (message: string) => new Refusal('ValidationError', message);

const LISTS = ['Tags', 'NotificationARNs', 'Parameters', 'Capabilities'];

/** `Tags.member.1.Key=a` becomes `{ Tags: [{ Key: 'a' }] }`. */
export function decode(form: string) {
  const input = {};
  const fields = new URLSearchParams(form);
  for (const [name, value] of fields) {
    const [, at, entry, part] =
      /^ResourcesToImport\.member\.(\d+)\.ResourceIdentifier\.entry\.(\d+)\.(key|value)$/.exec(name) ?? [];
    if (part === 'value') {
      const resource = input.ResourcesToImport[at - 1];
      const key = fields.get(`ResourcesToImport.member.${at}.ResourceIdentifier.entry.${entry}.key`);
      resource.ResourceIdentifier = { ...resource.ResourceIdentifier, [key]: value };
    }
    if (part) continue;
    const [, setting, trigger, key] = /^RollbackConfiguration\.(\w+)(?:\.member\.(\d+)\.(\w+))?$/.exec(name) ?? [];
    if (setting) {
      const given = input.RollbackConfiguration ?? {};
      given[setting] ??= setting === 'RollbackTriggers' ? [] : value;
      if (trigger) given[setting][trigger - 1] = { ...given[setting][trigger - 1], [key]: value };
      input.RollbackConfiguration = given;
      continue;
    }
    const [, list, index, field] = /^(\w+)\.member\.(\d+)(?:\.(\w+))?$/.exec(name) ?? [];
    if (!list) input[name] = LISTS.includes(name) ? [] : value;
    else {
      input[list] ??= [];
      input[list][index - 1] = field ? { ...input[list][index - 1], [field]: value } : value;
    }
  }
  return input;
}

export function xml(value): string {
  if (Array.isArray(value)) return value.map((item) => `<member>${xml(item)}</member>`).join('');
  if (typeof value !== 'object') return String(value).replace(/[<>&"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return fields.map(([name, field]) => `<${name}>${xml(field)}</${name}>`).join('');
}

export const resultXml = (action: string, result: object) =>
  xml({ [`${action}Response`]: { [`${action}Result`]: result } });

export const errorXml = ({ code, message }: Refusal) =>
  xml({ ErrorResponse: { Error: { Type: 'Sender', Code: code, Message: message } } });
