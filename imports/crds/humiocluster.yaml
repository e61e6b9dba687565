apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: humioclusters.core.humio.com
spec:
  group: core.humio.com
  names:
    kind: HumioCluster
    plural: humioclusters
  scope: Namespaced
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      schema:
        openAPIV3Schema:
          type: object
          properties:
            spec:
              type: object
              properties:
                image:
                  type: string
                helperImage:
                  type: string
                imagePullPolicy:
                  type: string
                priorityClassName:
                  type: string
                humioServiceAccountName:
                  type: string
                initServiceAccountName:
                  type: string
                humioServiceType:
                  type: string
                nodeCount:
                  type: integer
                humioServicePort:
                  type: integer
                humioESServicePort:
                  type: integer
                terminationGracePeriodSeconds:
                  type: integer
                disableInitContainer:
                  type: boolean
                shareProcessNamespace:
                  type: boolean
                podLabels:
                  type: object
                  additionalProperties:
                    type: string
                podAnnotations:
                  type: object
                  additionalProperties:
                    type: string
                humioServiceLabels:
                  type: object
                  additionalProperties:
                    type: string
                humioServiceAnnotations:
                  type: object
                  additionalProperties:
                    type: string
                humioServiceAccountAnnotations:
                  type: object
                  additionalProperties:
                    type: string
                affinity:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                containerLivenessProbe:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                containerReadinessProbe:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                containerStartupProbe:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                containerSecurityContext:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                dataVolumePersistentVolumeClaimPolicy:
                  type: object
                  properties:
                    reclaimType:
                      type: string
                dataVolumePersistentVolumeClaimSpecTemplate:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                dataVolumeSource:
                  type: object
                  properties:
                    ephemeral:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    emptyDir:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    hostPath:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                environmentVariables:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                environmentVariablesSource:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                extraHumioVolumeMounts:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                extraVolumes:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                imagePullSecrets:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                imageSource:
                  type: object
                  properties:
                    configMapRef:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                nodePoolFeatures:
                  type: object
                  properties:
                    allowedAPIRequestTypes:
                      type: array
                      items:
                        type: string
                podDisruptionBudget:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                podSecurityContext:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                resources:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                sidecarContainer:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                tolerations:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                topologySpreadConstraints:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                updateStrategy:
                  type: object
                  properties:
                    type:
                      type: string
                    enableZoneAwareness:
                      type: boolean
                    maxUnavailable:
                      x-kubernetes-int-or-string: true
                    minReadySeconds:
                      type: integer
                license:
                  type: object
                  properties:
                    secretKeyRef:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                hostname:
                  type: string
                esHostname:
                  type: string
                path:
                  type: string
                idpCertificateSecretName:
                  type: string
                rolePermissions:
                  type: string
                viewGroupPermissions:
                  type: string
                digestPartitionsCount:
                  type: integer
                targetReplicationFactor:
                  type: integer
                autoRebalancePartitions:
                  type: boolean
                commonEnvironmentVariables:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                featureFlags:
                  type: object
                  properties:
                    enableDownscalingFeature:
                      type: boolean
                humioHeadlessServiceLabels:
                  type: object
                  additionalProperties:
                    type: string
                humioHeadlessServiceAnnotations:
                  type: object
                  additionalProperties:
                    type: string
                hostnameSource:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                esHostnameSource:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                ingress:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                telemetryConfig:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                nodePools:
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                      spec:
                        type: object
                        properties:
                          image:
                            type: string
                          helperImage:
                            type: string
                          imagePullPolicy:
                            type: string
                          priorityClassName:
                            type: string
                          humioServiceAccountName:
                            type: string
                          initServiceAccountName:
                            type: string
                          humioServiceType:
                            type: string
                          nodeCount:
                            type: integer
                          humioServicePort:
                            type: integer
                          humioESServicePort:
                            type: integer
                          terminationGracePeriodSeconds:
                            type: integer
                          disableInitContainer:
                            type: boolean
                          shareProcessNamespace:
                            type: boolean
                          podLabels:
                            type: object
                            additionalProperties:
                              type: string
                          podAnnotations:
                            type: object
                            additionalProperties:
                              type: string
                          humioServiceLabels:
                            type: object
                            additionalProperties:
                              type: string
                          humioServiceAnnotations:
                            type: object
                            additionalProperties:
                              type: string
                          humioServiceAccountAnnotations:
                            type: object
                            additionalProperties:
                              type: string
                          affinity:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          containerLivenessProbe:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          containerReadinessProbe:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          containerStartupProbe:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          containerSecurityContext:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          dataVolumePersistentVolumeClaimPolicy:
                            type: object
                            properties:
                              reclaimType:
                                type: string
                          dataVolumePersistentVolumeClaimSpecTemplate:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          dataVolumeSource:
                            type: object
                            properties:
                              ephemeral:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                              emptyDir:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                              hostPath:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                          environmentVariables:
                            type: array
                            items:
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                          environmentVariablesSource:
                            type: array
                            items:
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                          extraHumioVolumeMounts:
                            type: array
                            items:
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                          extraVolumes:
                            type: array
                            items:
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                          imagePullSecrets:
                            type: array
                            items:
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                          imageSource:
                            type: object
                            properties:
                              configMapRef:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                          nodePoolFeatures:
                            type: object
                            properties:
                              allowedAPIRequestTypes:
                                type: array
                                items:
                                  type: string
                          podDisruptionBudget:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          podSecurityContext:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          resources:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          sidecarContainer:
                            type: array
                            items:
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                          tolerations:
                            type: array
                            items:
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                          topologySpreadConstraints:
                            type: array
                            items:
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                          updateStrategy:
                            type: object
                            properties:
                              type:
                                type: string
                              enableZoneAwareness:
                                type: boolean
                              maxUnavailable:
                                x-kubernetes-int-or-string: true
                              minReadySeconds:
                                type: integer
                    required:
                      - name
                tls:
                  type: object
                  properties:
                    enabled:
                      type: boolean
                    caSecretName:
                      type: string
                    extraHostnames:
                      type: array
                      items:
                        type: string
              required:
                - license
            status:
              type: object
              x-kubernetes-preserve-unknown-fields: true
          required:
            - spec
