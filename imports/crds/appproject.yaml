apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: appprojects.argoproj.io
spec:
  group: argoproj.io
  names:
    kind: AppProject
    plural: appprojects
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
                description:
                  type: string
                sourceRepos:
                  type: array
                  items:
                    type: string
                sourceNamespaces:
                  type: array
                  items:
                    type: string
                destinations:
                  type: array
                  items:
                    type: object
                    properties:
                      server:
                        type: string
                      name:
                        type: string
                      namespace:
                        type: string
                clusterResourceWhitelist:
                  type: array
                  items:
                    type: object
                    properties:
                      group:
                        type: string
                      kind:
                        type: string
                    required:
                      - group
                      - kind
                clusterResourceBlacklist:
                  type: array
                  items:
                    type: object
                    properties:
                      group:
                        type: string
                      kind:
                        type: string
                    required:
                      - group
                      - kind
                namespaceResourceWhitelist:
                  type: array
                  items:
                    type: object
                    properties:
                      group:
                        type: string
                      kind:
                        type: string
                    required:
                      - group
                      - kind
                namespaceResourceBlacklist:
                  type: array
                  items:
                    type: object
                    properties:
                      group:
                        type: string
                      kind:
                        type: string
                    required:
                      - group
                      - kind
                roles:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                signatureKeys:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                syncWindows:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                destinationServiceAccounts:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                orphanedResources:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
            status:
              type: object
              x-kubernetes-preserve-unknown-fields: true
          required:
            - spec
