apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: certificates.cert-manager.io
spec:
  group: cert-manager.io
  names:
    kind: Certificate
    plural: certificates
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
                secretName:
                  type: string
                commonName:
                  type: string
                duration:
                  type: string
                renewBefore:
                  type: string
                issuerRef:
                  type: object
                  properties:
                    name:
                      type: string
                    kind:
                      type: string
                    group:
                      type: string
                  required:
                    - name
                dnsNames:
                  type: array
                  items:
                    type: string
                ipAddresses:
                  type: array
                  items:
                    type: string
                uris:
                  type: array
                  items:
                    type: string
                usages:
                  type: array
                  items:
                    type: string
                isCA:
                  type: boolean
                renewBeforePercentage:
                  type: integer
                revisionHistoryLimit:
                  type: integer
                privateKey:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                keystores:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                secretTemplate:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                subject:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
              required:
                - secretName
                - issuerRef
            status:
              type: object
              x-kubernetes-preserve-unknown-fields: true
          required:
            - spec
