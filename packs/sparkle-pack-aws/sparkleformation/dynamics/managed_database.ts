import {
  dynamic,
  type Expression,
  type ListValue,
  type NumberValue,
  type Properties,
  type ResourceNode,
  type TextValue,
} from 'sparkleformation';
import { checkConfig, listing } from './shared.js';

const PORTS = { postgres: 5432, mysql: 3306, mariadb: 3306 } as const;

export interface ManagedDatabaseConfig {
  vpcId: TextValue;
  /** Private subnets in two zones or more. */
  subnetIds: ListValue<TextValue>;
  /** `postgres` if absent. */
  engine?: keyof typeof PORTS;
  /** `db.t4g.micro` if absent. */
  instanceClass?: TextValue;
  /** 20 if absent. */
  storageGigabytes?: NumberValue;
  /** The IDs of the security groups that may connect. None, if absent. */
  clients?: readonly TextValue[];
  /** Merged over the instance's properties. */
  properties?: Properties<'AWS::RDS::DBInstance'>;
}

export interface ManagedDatabase {
  /** The instance. */
  main: ResourceNode<'AWS::RDS::DBInstance'>;
  database: ResourceNode<'AWS::RDS::DBInstance'>;
  securityGroup: ResourceNode<'AWS::EC2::SecurityGroup'>;
  address: Expression;
  /** The secret that holds the password. RDS makes and rotates it. */
  secretArn: Expression;
}

export const managedDatabase = dynamic(
  'managed_database',
  { description: 'A private, encrypted RDS instance whose password is a managed secret' },
  listing((t, name, config: ManagedDatabaseConfig): ManagedDatabase => {
    checkConfig(
      config,
      ['vpcId', 'subnetIds'],
      ['engine', 'instanceClass', 'storageGigabytes', 'clients', 'properties'],
    );
    const {
      vpcId,
      subnetIds,
      engine = 'postgres',
      instanceClass = 'db.t4g.micro',
      storageGigabytes = 20,
      clients = [],
      properties = {},
    } = config;
    if (!Object.hasOwn(PORTS, engine))
      throw new Error(`engine is one of ${Object.keys(PORTS).join(', ')}, not '${engine}'`);

    // RDS takes its port as text, and a security group as a number.
    const given = properties.port ?? PORTS[engine];
    const port = (typeof given === 'string' ? Number(given) : given) as NumberValue;
    const securityGroup = t.dynamic('ec2_security_group', `${name}_database`, {
      groupDescription: 'Database clients',
      vpcId,
      securityGroupIngress: clients.map((client) => ({
        ipProtocol: 'tcp',
        fromPort: port,
        toPort: port,
        sourceSecurityGroupId: client,
      })),
    });
    const subnets = t.dynamic('rds_db_subnet_group', name, { dbSubnetGroupDescription: 'Database subnets', subnetIds });
    const database = t.dynamic('rds_db_instance', name, {
      engine,
      dbInstanceClass: instanceClass,
      allocatedStorage: typeof storageGigabytes === 'number' ? String(storageGigabytes) : storageGigabytes,
      storageType: 'gp3',
      storageEncrypted: true,
      publiclyAccessible: false,
      masterUsername: 'administrator',
      manageMasterUserPassword: true,
      backupRetentionPeriod: 7,
      copyTagsToSnapshot: true,
      dbSubnetGroupName: t.ref(subnets),
      vpcSecurityGroups: [t.attr(securityGroup, 'groupId')],
    });
    database({ deletionPolicy: 'Snapshot', updateReplacePolicy: 'Snapshot', properties });
    return {
      main: database,
      database,
      securityGroup,
      address: t.attr(database, 'endpoint.address'),
      secretArn: t.attr(database, 'masterUserSecret.secretArn'),
    };
  }),
);
