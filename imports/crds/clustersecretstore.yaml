apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: clustersecretstores.external-secrets.io
spec:
  group: external-secrets.io
  names:
    kind: ClusterSecretStore
    plural: clustersecretstores
  scope: Cluster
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
                provider:
                  type: object
                  properties:
                    oracle:
                      type: object
                      properties:
                        region:
                          type: string
                        vault:
                          type: string
                        compartment:
                          type: string
                        principalType:
                          type: string
                        serviceAccountRef:
                          type: object
                          properties:
                            name:
                              type: string
                            namespace:
                              type: string
                            audiences:
                              type: array
                              items:
                                type: string
                          required:
                            - name
                        auth:
                          type: object
                          x-kubernetes-preserve-unknown-fields: true
                      required:
                        - region
                        - vault
                conditions:
                  type: array
                  items:
                    type: object
                    properties:
                      namespaces:
                        type: array
                        items:
                          type: string
                      namespaceRegexes:
                        type: array
                        items:
                          type: string
                      namespaceSelector:
                        type: object
                        x-kubernetes-preserve-unknown-fields: true
                retrySettings:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
              required:
                - provider
            status:
              type: object
              x-kubernetes-preserve-unknown-fields: true
          required:
            - spec
