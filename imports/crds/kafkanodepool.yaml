apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: kafkanodepools.kafka.strimzi.io
spec:
  group: kafka.strimzi.io
  names:
    kind: KafkaNodePool
    plural: kafkanodepools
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
                replicas:
                  type: integer
                roles:
                  type: array
                  items:
                    type: string
                storage:
                  type: object
                  properties:
                    id:
                      type: integer
                    class:
                      type: string
                    size:
                      type: string
                    sizeLimit:
                      type: string
                    deleteClaim:
                      type: boolean
                    kraftMetadata:
                      type: string
                    type:
                      type: string
                    volumes:
                      type: array
                      items:
                        type: object
                        properties:
                          id:
                            type: integer
                          class:
                            type: string
                          size:
                            type: string
                          sizeLimit:
                            type: string
                          deleteClaim:
                            type: boolean
                          kraftMetadata:
                            type: string
                          type:
                            type: string
                        required:
                          - type
                  required:
                    - type
                resources:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                jvmOptions:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                template:
                  type: object
                  properties:
                    pod:
                      type: object
                      properties:
                        affinity:
                          type: object
                          x-kubernetes-preserve-unknown-fields: true
                        imagePullSecrets:
                          type: array
                          items:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                        metadata:
                          type: object
                          x-kubernetes-preserve-unknown-fields: true
                        priorityClassName:
                          type: string
                        schedulerName:
                          type: string
                        tmpDirSizeLimit:
                          type: string
                        securityContext:
                          type: object
                          x-kubernetes-preserve-unknown-fields: true
                        terminationGracePeriodSeconds:
                          type: integer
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
                        volumes:
                          type: array
                          items:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                    podSet:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    persistentVolumeClaim:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    kafkaContainer:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    initContainer:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
              required:
                - replicas
                - roles
                - storage
            status:
              type: object
              x-kubernetes-preserve-unknown-fields: true
          required:
            - spec
