name: dnsform-python
description: A zone in Python
runtime:
  name: python
  options: { virtualenv: venv }
plugins:
  providers:
    - name: dnsform
      path: ../../plugin
