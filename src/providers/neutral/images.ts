import type { Problem } from '../../support/errors.js';

/** The problem with a template that expects a container image to be built from local files. */
export function imagesAreNotBuilt(what: string): Problem {
  return {
    message: `${what}: sfn does not build container images`,
    hint: "build and push the image first (docker build, docker push), and pass its address as a parameter:\nimageUri: t.ref('image'), deployed with -m Image:REGISTRY/REPOSITORY:TAG",
  };
}
