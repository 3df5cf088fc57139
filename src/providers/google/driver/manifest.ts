import { toYaml } from '../../../files/print-yaml.js';
import { asList, asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { Secrets } from '../../../values/secrets.js';
import type { Bundle } from '../../contract/templates.js';
import { rootOf, withValues } from '../model/files.js';
import { CONFIG_FILE, schemaFile, stackId } from '../model/names.js';
import { defaultsOf, readParameter } from '../model/parameters.js';
import { fromJinja } from '../model/parse-jinja.js';
import { fromYaml } from '../model/yaml.js';
import { type ApiDeployment, type ApiManifest, type ApiOperation, byAge } from './api.js';
import { deploymentPath, type Session, unlessMissing } from './session.js';

/** A resource or a nested template in a manifest's layout. */
export interface LayoutEntry {
  readonly name: string;
  readonly type: string;
  /** `''`, or `Child/Grandchild`. */
  readonly stack: string;
  /** A template's outputs, with their final values. */
  readonly outputs?: JsonMap;
  /** The same with their references still as text. */
  readonly writtenOutputs?: JsonMap;
  /** The values that a template was given. */
  readonly given?: JsonMap;
}

/** One version of a deployment: what was sent, and what it expanded to. */
export class Manifest {
  readonly configText: string;
  readonly config: JsonMap;
  readonly imports: Readonly<Record<string, string>>;
  /** The root's values, defaults and secrets included. */
  readonly parameters: JsonMap;
  readonly secretNames: readonly string[];
  readonly outputs: JsonMap;
  readonly placed: readonly LayoutEntry[];
  private readonly schema: JsonMap;
  private readonly expandedText: string | undefined;
  private expanded: Json[] | undefined;

  constructor({ config, imports = [], layout, expandedConfig }: ApiManifest) {
    this.configText = config?.content ?? '';
    this.config = asMap(parseYamlOrUndefined(this.configText));
    this.imports = Object.fromEntries(imports.map(({ name, content = '' }) => [name, content]));
    const root = rootOf(this.config);
    this.schema = asMap(parseYamlOrUndefined(own(this.imports, schemaFile(String(root?.type)))));
    this.parameters = { ...defaultsOf(this.schema), ...asMap(root?.properties) };
    this.secretNames = secretNames(this.schema);
    const top = asMap(parseYamlOrUndefined(layout));
    this.outputs = outputsOf(top);
    this.placed = place(root ? asMap(asList(top.resources)[0]) : top, []);
    this.expandedText = expandedConfig;
  }

  /** The values of every `noEcho` parameter, the nested templates' included. */
  secretValues(): (Json | undefined)[] {
    const nested = this.placed.flatMap(({ type, given }) => {
      const schema = asMap(given && parseYamlOrUndefined(own(this.imports, schemaFile(type))));
      return secretNames(schema).map((name) => own({ ...defaultsOf(schema), ...given }, name));
    });
    return [...this.secretNames.map((name) => own(this.parameters, name)), ...nested];
  }

  /** A resource's properties as they were expanded. Undefined if the manifest does not have them. */
  propertiesOf(name: string): JsonMap | undefined {
    this.expanded ??= asList(asMap(parseYamlOrUndefined(this.expandedText)).resources);
    const resource = this.expanded.find((each) => asMap(each).name === name);
    return resource === undefined ? undefined : asMap(asMap(resource).properties);
  }

  /** The files as they were compiled: the configuration holds the defaults, and no value that was given. */
  bundle(): Bundle {
    const ours = Object.keys(this.schema).length > 0;
    const config = ours ? withValues(this.config, defaultsOf(this.schema)) : this.config;
    const imports = Object.entries(this.imports).map(([name, text]) => ({
      name,
      content:
        (name.endsWith('.jinja') ? fromJinja(text) : name.endsWith('.schema') && parseYamlOrUndefined(text)) || text,
    }));
    return {
      document: { imports, config: { content: config } },
      files: { [CONFIG_FILE]: ours ? toYaml(config) : this.configText, ...this.imports },
    };
  }
}

/**
 * The secrets to search for in what the service made of these versions. Those that also occur in a template or a plain
 * value are left to the masker, which follows where they flow: a search would garble whatever only looks like them.
 */
export function searchableSecrets(manifests: readonly Manifest[]): Secrets {
  const secrets = new Secrets();
  secrets.add(manifests.map((each) => each.secretValues()));
  const plain = manifests.map(({ imports, parameters, secretNames }) => [
    Object.entries(imports).filter(([name]) => !name.endsWith('.schema')),
    Object.entries(parameters).filter(([name]) => !secretNames.includes(name)),
  ]);
  return secrets.notFoundIn(plain);
}

/** The names of a schema's `noEcho` parameters. */
export function secretNames(schema: JsonMap): string[] {
  const declared = asMap(schema.properties);
  return Object.keys(declared).filter((name) => readParameter(asMap(own(declared, name))).secret);
}

/** Reads a manifest by its URL, of which only the last part is trusted. */
export async function readManifest(session: Session, name: string, url: string): Promise<Manifest> {
  const path = deploymentPath(name, `manifests/${encodeURIComponent(url.split('/').at(-1) ?? '')}`);
  const manifest = new Manifest(await session.call<ApiManifest>('GET', path));
  session.secrets.add(manifest.secretValues());
  return manifest;
}

/** The last version that was deployed in full, or else the last that was tried. */
export async function deployedManifest(session: Session, deployment: ApiDeployment): Promise<Manifest> {
  const { name, manifest, update } = deployment;
  const url = manifest || update?.manifest || (await versionsOf(session, name)).at(-1)?.name;
  return url === undefined ? new Manifest({ name: '' }) : readManifest(session, name, url);
}

/** The reason for a failure may quote a secret of the version that failed, so the session must know them. */
export async function collectSecrets(session: Session, name: string, failures: readonly ApiOperation[]): Promise<void> {
  const versions = failures.length === 0 ? [] : await versionsOf(session, name);
  const endedOn = ({ endTime }: ApiOperation): string | undefined =>
    versions.findLast(({ insertTime }) => !(Date.parse(insertTime ?? '') > Date.parse(endTime ?? '')))?.name;
  for (const version of new Set(failures.map(endedOn))) if (version) await readManifest(session, name, version);
}

/** Oldest first. */
async function versionsOf(session: Session, name: string): Promise<ApiManifest[]> {
  return (await session.list<ApiManifest>(deploymentPath(name, 'manifests')).catch(unlessMissing))?.sort(byAge) ?? [];
}

/** The versions that a deployment's resources may belong to, the newer last. */
export async function manifestsOf(session: Session, { name, manifest, update }: ApiDeployment): Promise<Manifest[]> {
  const reading = [manifest, update?.manifest].map((url) =>
    url ? readManifest(session, name, url).catch(unlessMissing) : undefined,
  );
  return (await Promise.all(reading)).filter((each) => each !== undefined);
}

export function placesIn(manifests: readonly Manifest[]): Map<string, LayoutEntry> {
  return new Map(manifests.flatMap(({ placed }) => placed.map((each) => [each.name, each])));
}

/** A failed deployment keeps the text that it failed on. */
export function parseYamlOrUndefined(yaml: string | undefined): Json | undefined {
  try {
    return yaml === undefined ? undefined : fromYaml(yaml);
  } catch {
    return undefined;
  }
}

function place({ resources }: JsonMap, path: readonly string[]): LayoutEntry[] {
  return asList(resources ?? []).flatMap((item) => {
    const entry = asMap(item);
    const placed = { name: String(entry.name), type: String(entry.type ?? entry.action), stack: path.join('/') };
    if (!/\.(?:jinja|py)$/.test(placed.type) && entry.resources === undefined) return [placed];
    const written = asList(entry.outputs ?? []).map((output) => [asMap(output).name, asMap(output).value]);
    const template = {
      outputs: outputsOf(entry),
      writtenOutputs: Object.fromEntries(written),
      given: asMap(entry.properties),
    };
    return [{ ...placed, ...template }, ...place(entry, [...path, stackId(placed.name)])];
  });
}

/** An output has a `finalValue` once its references are filled in. One that never had any may lack it. */
function outputsOf({ outputs }: JsonMap): JsonMap {
  const entries = asList(outputs ?? []).flatMap((output) => {
    const { name, value, finalValue } = asMap(output);
    if (finalValue !== undefined) return [[name, finalValue]];
    return value === undefined || JSON.stringify(value).includes('$(ref.') ? [] : [[name, value]];
  });
  return Object.fromEntries(entries);
}
