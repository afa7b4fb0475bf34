# The demo's history: change requests that it sends through the portal, in this order.
- user: web-dev
  ownerGroup: web
  comments: Move the site to the new balancers
  rows:
    - { changeType: DeleteRecordSet, inputName: www.example.com, type: A }
    - { changeType: Add, inputName: www.example.com, type: A, value: 192.0.2.11 }
    - { changeType: Add, inputName: www.example.com, type: A, value: 192.0.2.12 }
    - { changeType: Add, inputName: preview.apps.example.com, type: CNAME, value: www.example.com. }
- user: data-dev
  ownerGroup: data
  comments: Fail over to db2, and name the reports server
  rows:
    - { changeType: DeleteRecordSet, inputName: primary.data.example.net, type: CNAME }
    - { changeType: Add, inputName: primary.data.example.net, type: CNAME, value: db2.data.example.net. }
    - { changeType: Add, inputName: reports.apps.example.com, type: A+PTR, value: 192.0.2.72 }
# The policy holds this name for a review.
- user: web-dev
  ownerGroup: web
  comments: New payment gateway
  rows:
    - { changeType: DeleteRecordSet, inputName: pay.example.com, type: A }
    - { changeType: Add, inputName: pay.example.com, type: A, value: 192.0.2.41 }
