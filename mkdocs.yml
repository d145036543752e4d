site_name: teilint
site_description: Check TEI documents and ODDs
strict: true
use_directory_urls: false # So that the built site also opens from a folder, though then without search.

theme:
  name: readthedocs
  highlightjs: false # It would be loaded from another host.
  navigation_depth: 2
extra_css: [styles/manual.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc:
      permalink: true

nav:
  - About teilint: index.md
  - Installing:
      - Install, upgrade, remove: install.md
      - systems.md
  - Tutorial:
      - From a page to an ODD: tutorial.md
  - Guides:
      - existing-project.md
      - too-many-errors.md
      - upgrading-tei.md
      - editor-disagrees.md
      - editors.md
      - The web page: page.md
      - infer.md
      - convert.md
      - ci.md
      - deployment.md
      - reporting.md
  - Reference:
      - glossary.md
      - checking.md
      - fixing.md
      - watch.md
      - configuration.md
      - init.md
      - rules.md
      - documents.md
      - links.md
      - tei-source.md
      - cache.md
      - odd.md
      - conformance.md
      - diff.md
      - differences.md
      - reference.md
      - schematron.md
      - xsd-dtd.md
      - service.md
      - json.md
      - python.md
      - For contributors:
          - architecture.md
          - performance.md
