# Copy into .gitlab-ci.yml, and replace the store and the build with your own. See docs/how-to/ci.md.
# Set the variable PROVBENCH_SOURCE to a wheel of pytest-provbench, or to git+URL@COMMIT.
provbench:
  image: python:3.13 # It needs Python, git, bash, and whatever builds your store.
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  variables:
    BUILD: make
    STORE: command,run={checkout}/build/engine
  before_script:
    - pip install "${PROVBENCH_SOURCE:?names no source of pytest-provbench}"
  script:
    - provbench ci --build="$BUILD" --store="$STORE"
  artifacts:
    when: always
    expose_as: provbench
    paths: [provbench-results/]
    reports:
      junit: provbench-results/junit.xml
