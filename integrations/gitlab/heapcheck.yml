# Jobs to extend in a .gitlab-ci.yml. Their variables:
#
#   HEAPCHECK_URL, HEAPCHECK_REF  the git repository to build heapcheck from, and its branch or tag
#   HEAPCHECK_ARGS                options, paths and `-- flags`
#   HEAPCHECK                     an installed heapcheck to use in place of building one
#
# before_script is left free for configuring the project's own build.

.heapcheck:
  stage: test
  image: debian:12
  variables:
    HEAPCHECK_REF: main
  cache:
    key: heapcheck
    paths: [.heapcheck/]
    when: always
  script:
    - command -v git >/dev/null || { apt-get -qq update && apt-get -qq install -y git; }
    - checkout=$(mktemp -d)
    - git clone -q --depth 1 --branch "$HEAPCHECK_REF" -- "${HEAPCHECK_URL:?}" "$checkout"
    - '[ -z "${HEAPCHECK_SHARDED-}" ] || export HEAPCHECK_SHARD=${CI_NODE_INDEX:-1}/$CI_NODE_TOTAL'
    - '"$checkout/integrations/gate"'
  artifacts:
    when: always
    expose_as: heapcheck report
    paths: [heapcheck-reports/heapcheck.html]
    reports:
      codequality: heapcheck-reports/code-quality.json

# One of several jobs that share the solving. A .heapcheck job that `needs` them gives the verdict.
.heapcheck-shard:
  extends: .heapcheck
  parallel: 4
  variables:
    HEAPCHECK_SHARDED: "yes"
  cache:
    policy: pull
  artifacts:
    expose_as: null
    reports: null
    expire_in: 1 day
    paths: [heapcheck-reports/shards/]
