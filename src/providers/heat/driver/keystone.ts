import { asList, asMap } from '../../../support/values.js';
import { Secrets } from '../../../values/secrets.js';
import type { CloudIdentity, DriverOptions } from '../../contract/driver.js';
import { refuseLocation } from '../../shared/location-settings.js';
import { type Reply, send } from './http.js';
import type { Settings } from './settings.js';

export interface Access extends CloudIdentity {
  readonly endpoint: string;
  /** Absent for an engine that takes no sign-in. */
  readonly token?: string;
}

const HOW = "name a 'cloud' of clouds.yaml in the location or in OS_CLOUD, or source your project's openrc file";

/** Gets a token for one project from Keystone v3, and finds Heat in the catalog that comes with it. */
export async function signIn(settings: Settings, options: DriverOptions): Promise<Access> {
  const refuse = (message: string, hint: string | undefined = HOW): never => refuseLocation(options, message, hint);
  const { authUrl, authType, endpoint, regionName: region } = settings;
  if (authType === 'none' || authUrl === undefined) {
    if (endpoint) return { endpoint, region };
    return authType === 'none'
      ? refuse("'auth_type: none' needs an 'endpoint'", "it is Heat's URL")
      : refuse('no OpenStack credentials were found');
  }
  const url = `${authUrl.replace(/(\/v(3|2\.0))?\/*$/, '')}/v3/auth/tokens`;
  const expects = (reply: Reply): boolean => 'x-subject-token' in reply.headers && 'token' in reply.body;
  const { status, headers, body } = await send(
    { service: 'Keystone', method: 'POST', url, body: { auth: authOf(settings, refuse) }, expects },
    settings,
    options,
  );
  const token = headers['x-subject-token'];
  if (typeof token !== 'string') {
    const secrets = new Secrets();
    secrets.add([settings.password, settings.applicationCredentialSecret]);
    const reason = secrets.redact(String(asMap(body.error).message ?? 'no token'));
    const hint = status === 401 ? 'check the user, its secret, the project and their domains' : "check 'auth_url'";
    return refuse(`Keystone answered ${status}: ${reason}`, hint);
  }
  const { catalog, project } = asMap(body.token);
  const account = asMap(project).id ?? refuse('the token is for no project', "set 'project_name' or 'project_id'");
  if (endpoint) return { token, endpoint, region, account: String(account) };

  const wanted = (settings.interface ?? 'public').replace(/URL$/, '');
  const offered = asList(catalog)
    .flatMap((service) => (asMap(service).type === 'orchestration' ? asList(asMap(service).endpoints) : []))
    .map((each) => asMap(each))
    .filter((each) => each.interface === wanted);
  const regions = [...new Set(offered.map((each) => each.region_id))].join(', ');
  const [found, ...others] = offered.filter((each) => region === undefined || each.region_id === region);
  if (!found) {
    const hint = regions ? `it has one in ${regions}` : "if the cloud runs Heat, set 'endpoint' to its URL";
    return refuse(`the catalog has no ${wanted} endpoint for Heat${region ? ` in ${region}` : ''}`, hint);
  }
  if (others.some((each) => each.region_id !== found.region_id))
    refuse('Heat runs in several regions', `set 'region' to one of ${regions}`);
  return {
    token,
    endpoint: String(found.url),
    account: String(account),
    region: String(found.region_id ?? '') || undefined,
  };
}

function authOf(settings: Settings, refuse: (message: string, hint?: string) => never): object {
  const need = (name: keyof Settings): string =>
    settings[name] ?? refuse(`signing in to OpenStack needs '${name.replace(/[A-Z]/g, '_$&').toLowerCase()}'`);
  const domain = (id: string | undefined, name: string | undefined): object =>
    id
      ? { id }
      : name
        ? { name }
        : settings.domainName
          ? { name: settings.domainName }
          : { id: settings.domainId ?? 'default' };
  const user = (): object =>
    settings.userId
      ? { id: settings.userId }
      : { name: need('username'), domain: domain(settings.userDomainId, settings.userDomainName) };
  const { applicationCredentialId: id, applicationCredentialName: name, projectId } = settings;
  const type = settings.authType?.replace(/^v3|_/g, '') ?? (id || name ? 'applicationcredential' : 'password');
  if (type === 'applicationcredential') {
    // It is bound to its project, and Keystone refuses a scope beside it.
    const which = name && !id ? { name, user: user() } : { id: need('applicationCredentialId') };
    return {
      identity: {
        methods: ['application_credential'],
        application_credential: { ...which, secret: need('applicationCredentialSecret') },
      },
    };
  }
  if (type !== 'password')
    refuse(`sfn cannot sign in with '${settings.authType}'`, 'create an application credential, and use that');
  const identity = { methods: ['password'], password: { user: { ...user(), password: need('password') } } };
  const project = projectId
    ? { id: projectId }
    : { name: need('projectName'), domain: domain(settings.projectDomainId, settings.projectDomainName) };
  return { identity, scope: { project } };
}
