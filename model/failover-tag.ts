// Written by `npm run generate`: a hash of the failover bundle and its Dockerfile.
export const FAILOVER_IMAGE_TAG = 'v-f0f51daefdf0';
