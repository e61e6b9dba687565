// Written by `npm run generate`: a hash of the failover bundle and its Dockerfile.
export const FAILOVER_IMAGE_TAG = 'v-0ac139805cbf';
