# Copy to .gitlab-ci.yml. The repository holds dnsform.yaml, and pulumi-dnsform in its package.json.
# Set DNS_KEY as a masked variable, and add a nightly schedule.
default:
  image: node:22
  before_script: [npm ci]

variables:
  GIT_DEPTH: 0

plan:
  rules: [{ if: $CI_PIPELINE_SOURCE == "merge_request_event" }]
  script:
    - git show "$CI_MERGE_REQUEST_DIFF_BASE_SHA:dnsform.yaml" > trusted.yaml
    - npx dnsform plan --as "$GITLAB_USER_LOGIN" --policy-from trusted.yaml --previous trusted.yaml --format markdown > plan.md
  artifacts: { when: always, expose_as: DNS plan, paths: [plan.md] }

# After the merge: a plan for main, and a button that applies exactly that.
save:
  rules: &merged [{ if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH }]
  script:
    - git show "$CI_COMMIT_BEFORE_SHA:dnsform.yaml" > previous.yaml
    - npx dnsform plan --previous previous.yaml --out plan.json
  artifacts: { paths: [plan.json] }

apply:
  rules: *merged
  needs: [save]
  when: manual
  resource_group: dns
  script:
    - npx dnsform apply --plan plan.json --wait $VERIFY_FLAGS

drift:
  rules: [{ if: $CI_PIPELINE_SOURCE == "schedule" }]
  script:
    - npx dnsform drift --format html > drift.html
  artifacts: { when: on_failure, paths: [drift.html] }
