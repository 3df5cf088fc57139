heat_template_version: "2021-04-16"
parameters:
  stage:
    type: string
    description: Deployment stage
    default: dev
    constraints:
      - allowed_values:
          - dev
          - prod
  idLength:
    type: number
    description: A change makes a new ID
    default: 6
    constraints:
      - range:
          min: 4
conditions:
  isProduction:
    equals:
      - get_param: stage
      - prod
resources:
  id_random_string:
    type: OS::Heat::RandomString
    properties:
      length:
        get_param: idLength
      character_classes:
        - class: lowercase
  host_heat_value:
    type: OS::Heat::Value
    properties:
      value:
        str_replace:
          template: shop-<0>
          params:
            "<0>":
              get_attr:
                - id_random_string
                - value
outputs:
  url:
    value:
      make_url:
        scheme:
          if:
            - isProduction
            - https
            - http
        host:
          get_attr:
            - host_heat_value
            - value
