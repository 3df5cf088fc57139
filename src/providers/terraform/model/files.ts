// A printed document holds each child in its module call, under `//`, which Terraform takes for a comment.

import { asMap, isMap, type JsonMap, mapValues } from '../../../support/values.js';
import { pathOf } from '../../neutral/stack-paths.js';

/** One module of a document. */
export interface PlacedModule {
  /** `''`, or `child/grandchild`. */
  readonly stack: string;
  /** Where its files go: `''`, or `child/grandchild/`. */
  readonly folder: string;
  readonly document: JsonMap;
  /** The block that calls it. The root's is empty. */
  readonly call: JsonMap;
}

/** A document's root module and every child that it holds, parents first. */
export function modulesOf(document: JsonMap, stack = '', folder = '', call: JsonMap = {}): PlacedModule[] {
  const below = Object.entries(asMap(document.module)).flatMap(([name, block]) => {
    const { '//': child, source } = asMap(block);
    const inner = /^\.\/([^./\\][^/\\]*)$/.exec(String(source))?.[1];
    return isMap(child) && inner ? modulesOf(child, pathOf(stack, name), `${folder}${inner}/`, asMap(block)) : [];
  });
  return [{ stack, folder, document, call }, ...below];
}

export function filesOf(root: JsonMap): Record<string, string> {
  const modules = modulesOf(root);
  const withoutChild = (call: JsonMap): JsonMap => {
    const { '//': _, ...rest } = call;
    return modules.some((module) => module.call === call) ? rest : call;
  };
  const files = modules.map(({ folder, document }) => {
    const calls = document.module && { module: mapValues(asMap(document.module), (call) => withoutChild(asMap(call))) };
    return [`${folder}main.tf.json`, `${JSON.stringify({ ...document, ...(calls as JsonMap) }, null, 2)}\n`];
  });
  return Object.fromEntries(files);
}
