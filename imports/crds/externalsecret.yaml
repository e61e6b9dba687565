apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: externalsecrets.external-secrets.io
spec:
  group: external-secrets.io
  names:
    kind: ExternalSecret
    plural: externalsecrets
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
                refreshInterval:
                  type: string
                refreshPolicy:
                  type: string
                secretStoreRef:
                  type: object
                  properties:
                    name:
                      type: string
                    kind:
                      type: string
                target:
                  type: object
                  properties:
                    name:
                      type: string
                    creationPolicy:
                      type: string
                    deletionPolicy:
                      type: string
                    immutable:
                      type: boolean
                    template:
                      type: object
                      properties:
                        type:
                          type: string
                        data:
                          type: object
                          additionalProperties:
                            type: string
                        mergePolicy:
                          type: string
                        metadata:
                          type: object
                          x-kubernetes-preserve-unknown-fields: true
                data:
                  type: array
                  items:
                    type: object
                    properties:
                      secretKey:
                        type: string
                      remoteRef:
                        type: object
                        properties:
                          key:
                            type: string
                          property:
                            type: string
                          version:
                            type: string
                          decodingStrategy:
                            type: string
                        required:
                          - key
                    required:
                      - secretKey
                      - remoteRef
                dataFrom:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
            status:
              type: object
              x-kubernetes-preserve-unknown-fields: true
          required:
            - spec
