# Copy to .github/workflows/dns.yml. The repository holds dnsform.yaml, and pulumi-dnsform in its package.json.
name: DNS

on:
  pull_request:
  push: { branches: [main] }
  schedule: [{ cron: "17 3 * * *" }]

concurrency: dns-${{ github.ref }}

env:
  DNS_KEY: ${{ secrets.DNS_KEY }}

jobs:
  plan:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    permissions: { contents: read, pull-requests: write }
    env:
      AUTHOR: ${{ github.event.pull_request.user.login }}
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - run: npm ci
      - run: git show origin/main:dnsform.yaml > trusted.yaml
      - run: npx dnsform plan --as "$AUTHOR" --policy-from trusted.yaml --previous trusted.yaml --out plan.json --format markdown > plan.md
      - run: gh pr comment ${{ github.event.number }} --body-file plan.md
        if: "!cancelled() && hashFiles('plan.md')"
      - uses: actions/upload-artifact@v4
        with: { name: "plan-${{ hashFiles('dnsform.yaml') }}", path: plan.json }

  # Applies the plan that was made for exactly this manifest, and fails if DNS has changed since.
  apply:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    permissions: { contents: read, actions: read }
    env:
      BEFORE: ${{ github.event.before }}
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - run: npm ci
      - run: gh run download --name plan-${{ hashFiles('dnsform.yaml') }}
      - run: git show "$BEFORE:dnsform.yaml" > trusted.yaml
      - run: npx dnsform apply --plan plan.json --policy-from trusted.yaml --wait $VERIFY_FLAGS

  drift:
    if: github.event_name == 'schedule'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: npm ci
      - run: npx dnsform drift --format html > drift.html
      - uses: actions/upload-artifact@v4
        if: failure()
        with: { name: drift, path: drift.html }
