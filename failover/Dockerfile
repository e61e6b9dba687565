# Build in the folder that holds failover.cjs: lib/failover/ in the package.
# There is no RUN step, so an Arm machine builds the amd64 image without emulation.
FROM docker.io/library/node:24-slim
WORKDIR /function
COPY failover.cjs .
# OCI Functions runs every image as this user.
USER 1000:1000
ENTRYPOINT ["node", "--max-semi-space-size=2", "/function/failover.cjs"]
