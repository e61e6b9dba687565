apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: issuers.cert-manager.io
spec:
  group: cert-manager.io
  names:
    kind: Issuer
    plural: issuers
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
                acme:
                  type: object
                  properties:
                    server:
                      type: string
                    email:
                      type: string
                    caBundle:
                      type: string
                    preferredChain:
                      type: string
                    profile:
                      type: string
                    privateKeySecretRef:
                      type: object
                      properties:
                        name:
                          type: string
                        key:
                          type: string
                      required:
                        - name
                    externalAccountBinding:
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                    solvers:
                      type: array
                      items:
                        type: object
                        properties:
                          selector:
                            type: object
                            x-kubernetes-preserve-unknown-fields: true
                          dns01:
                            type: object
                            properties:
                              webhook:
                                type: object
                                properties:
                                  groupName:
                                    type: string
                                  solverName:
                                    type: string
                                  config:
                                    type: object
                                    x-kubernetes-preserve-unknown-fields: true
                                required:
                                  - groupName
                                  - solverName
                              cnameStrategy:
                                type: string
                              acmeDNS:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                              azureDNS:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                              cloudDNS:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                              cloudflare:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                              rfc2136:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                              route53:
                                type: object
                                x-kubernetes-preserve-unknown-fields: true
                          http01:
                            type: object
                            properties:
                              ingress:
                                type: object
                                properties:
                                  ingressClassName:
                                    type: string
                                  serviceType:
                                    type: string
                                  ingressTemplate:
                                    type: object
                                    x-kubernetes-preserve-unknown-fields: true
                                  podTemplate:
                                    type: object
                                    x-kubernetes-preserve-unknown-fields: true
                  required:
                    - server
                    - privateKeySecretRef
                ca:
                  type: object
                  properties:
                    secretName:
                      type: string
                  required:
                    - secretName
                selfSigned:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                vault:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
                venafi:
                  type: object
                  x-kubernetes-preserve-unknown-fields: true
            status:
              type: object
              x-kubernetes-preserve-unknown-fields: true
          required:
            - spec
