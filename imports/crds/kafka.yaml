apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: kafkas.kafka.strimzi.io
spec:
  group: kafka.strimzi.io
  names:
    kind: Kafka
    plural: kafkas
  scope: Namespaced
  versions:
    - name: v1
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
                kafka:
                  type: object
                  properties:
                    version:
                      type: string
                    metadataVersion:
                      type: string
                    image:
                      type: string
                    brokerRackInitImage:
                      type: string
                    listeners:
                      type: array
                      items:
                        type: object
                        properties:
                          name:
                            type: string
                          port:
                            type: integer
                          type:
                            type: string
                          tls:
                            type: boolean
                          authentication:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          configuration:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          networkPolicyPeers:
                            type: array
                            items:
                              type: object
                              x-kubernetes-preserve-unknown-fields: true
                        required:
                          - name
                          - port
                          - type
                          - tls
                    rack:
                      type: object
                      properties:
                        topologyKey:
                          type: string
                    config:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    authorization:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    jvmOptions:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    jmxOptions:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    metricsConfig:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    logging:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    template:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    quotas:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    livenessProbe:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    readinessProbe:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    tieredStorage:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                  required:
                    - listeners
                entityOperator:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                clusterCa:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                clientsCa:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                cruiseControl:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                kafkaExporter:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                maintenanceTimeWindows:
                  type: array
                  items:
                    type: string
              required:
                - kafka
            status:
              type: object
              x-kubernetes-preserve-unknown-fields: true
          required:
            - spec
