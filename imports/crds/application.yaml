apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: applications.argoproj.io
spec:
  group: argoproj.io
  names:
    kind: Application
    plural: applications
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
                project:
                  type: string
                destination:
                  type: object
                  properties:
                    server:
                      type: string
                    name:
                      type: string
                    namespace:
                      type: string
                source:
                  type: object
                  properties:
                    repoURL:
                      type: string
                    targetRevision:
                      type: string
                    path:
                      type: string
                    chart:
                      type: string
                    helm:
                      type: object
                      properties:
                        releaseName:
                          type: string
                        valuesObject:
                          type: object
                          x-kubernetes-preserve-unknown-fields: true
                        parameters:
                          type: array
                          items:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                        skipCrds:
                          type: boolean
                        passCredentials:
                          type: boolean
                    directory:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    kustomize:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                  required:
                    - repoURL
                syncPolicy:
                  type: object
                  properties:
                    automated:
                      type: object
                      properties:
                        enabled:
                          type: boolean
                        prune:
                          type: boolean
                        selfHeal:
                          type: boolean
                        allowEmpty:
                          type: boolean
                    retry:
                      type: object
                      properties:
                        limit:
                          type: integer
                        refresh:
                          type: boolean
                        backoff:
                          type: object
                          properties:
                            duration:
                              type: string
                            maxDuration:
                              type: string
                            factor:
                              type: integer
                    syncOptions:
                      type: array
                      items:
                        type: string
                    managedNamespaceMetadata:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                ignoreDifferences:
                  type: array
                  items:
                    type: object
                    properties:
                      group:
                        type: string
                      kind:
                        type: string
                      name:
                        type: string
                      namespace:
                        type: string
                      jsonPointers:
                        type: array
                        items:
                          type: string
                      jqPathExpressions:
                        type: array
                        items:
                          type: string
                      managedFieldsManagers:
                        type: array
                        items:
                          type: string
                    required:
                      - kind
                info:
                  type: array
                  items:
                    type: object
                    x-kubernetes-preserve-unknown-fields: true
                revisionHistoryLimit:
                  type: integer
              required:
                - project
                - destination
            status:
              type: object
              x-kubernetes-preserve-unknown-fields: true
          required:
            - spec
