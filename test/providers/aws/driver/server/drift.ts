// Drift detection. A test sets `actual` (properties), `isDeleted` or `isUnreadable` on one of a stack's resources.
import { randomUUID } from 'node:crypto';
import type { Cloud } from './cloud.js';
import { STACK, same } from './evaluate.js';
import { invalid } from './wire.js';

const DETECTABLE = /^((CREATE|UPDATE|IMPORT|UPDATE_ROLLBACK|IMPORT_ROLLBACK)_COMPLETE|UPDATE_ROLLBACK_FAILED)$/;

const text = (value) => (typeof value === 'object' ? JSON.stringify(value) : String(value ?? null));

/** CloudFormation reports tags in the order of their keys, and not in that of the template. */
const ordered = ({ Tags, ...rest }) => ({ ...rest, Tags: Tags?.toSorted((a, b) => a.Key.localeCompare(b.Key)) });

function differences(expected, actual, PropertyPath = '') {
  if (same(expected, actual)) return [];
  if (typeof expected === 'object' && typeof actual === 'object') {
    const keys = Object.keys({ ...expected, ...actual });
    return keys.flatMap((key) => differences(expected[key], actual[key], `${PropertyPath}/${key}`));
  }
  const DifferenceType = expected === undefined ? 'ADD' : actual === undefined ? 'REMOVE' : 'NOT_EQUAL';
  return [{ PropertyPath, ExpectedValue: text(expected), ActualValue: text(actual), DifferenceType }];
}

/** The properties that a resource really has. */
const actualProperties = ({ properties, actual }) => JSON.parse(JSON.stringify({ ...properties, ...actual }));

/** What an update compares its template with: the last deployment, or if it reverts drift the resource as it is. */
export function comparedWith(resource, { options }) {
  if (!resource || !options?.revertsDrift) return resource;
  if (resource.isDeleted) return undefined;
  return resource.actual ? { ...resource, properties: actualProperties(resource), hasDrifted: true } : resource;
}

export function driftActions(cloud: Cloud, page) {
  const detections = new Map();
  return {
    DetectStackDrift({ StackName }) {
      const stack = cloud.find(StackName);
      if (!DETECTABLE.test(stack.status))
        throw invalid(`Drift detection is not supported for stack [${stack.name}] with status [${stack.status}]`);
      const StackDriftDetectionId = randomUUID();
      detections.set(StackDriftDetectionId, { stack, started: cloud.now(), looks: 0 });
      return { StackDriftDetectionId };
    },
    DescribeStackDriftDetectionStatus({ StackDriftDetectionId }) {
      const detection = detections.get(StackDriftDetectionId);
      const Timestamp = detection.started.toISOString();
      if (detection.looks++ === 0) return { Timestamp, DetectionStatus: 'DETECTION_IN_PROGRESS' };
      const { stack } = detection;
      const supported = [...stack.resources.values()].filter(
        ({ type }) => type !== STACK && !type.startsWith('Custom'),
      );
      stack.drifts ??= new Map();
      // A resource that cannot be read keeps its earlier result.
      for (const resource of supported.filter((each) => !each.isUnreadable)) {
        const found = differences(ordered(resource.properties), ordered(actualProperties(resource)));
        stack.drifts.set(resource.id, {
          LogicalResourceId: resource.id,
          PhysicalResourceId: resource.physicalId,
          ResourceType: resource.type,
          StackResourceDriftStatus: resource.isDeleted ? 'DELETED' : found.length > 0 ? 'MODIFIED' : 'IN_SYNC',
          PropertyDifferences: found,
          Timestamp: cloud.now().toISOString(),
        });
      }
      const failed = supported.filter((each) => each.isUnreadable).map(({ id }) => id);
      if (failed.length === 0) return { Timestamp, DetectionStatus: 'DETECTION_COMPLETE' };
      const DetectionStatusReason = `Failed to detect drift on resources [${failed}]`;
      return { Timestamp, DetectionStatus: 'DETECTION_FAILED', DetectionStatusReason };
    },
    DescribeStackResourceDrifts: ({ StackName, NextToken }) =>
      page('StackResourceDrifts', [...(cloud.find(StackName).drifts?.values() ?? [])], NextToken),
  };
}
