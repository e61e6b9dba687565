// The typed API. What is exported here keeps working in every later release.

export { defineConfig, type Config } from './project/config.js';
export { renderProject } from './project/open.js';
export { readEnv } from './project/read.js';
export { render, type RenderedSite, type Rendering } from './project/render.js';

export type { EnvFiles } from './model/env-files.js';
export type { Kind, Structure } from './model/kind.js';
export type { Manifest, RenderedObject } from './model/manifest.js';
export { NAMESPACES } from './model/names.js';
export { loadPair, type LoadedPair } from './model/pair.js';
export { formatProblem, InputError, type Problem } from './model/problem.js';
export { peerOf, type BuiltSite, type Pair, type Site } from './model/site.js';
export type { Values } from './model/values/schema.js';

export type { Component } from './charts/component.js';
export { ApiObject, Chart } from 'cdk8s';
export { k8s } from 'cdk8s-plus-28';
