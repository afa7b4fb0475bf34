--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: dnsform; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA dnsform;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: batches; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.batches (
    serial integer NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    created_at text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL,
    user_name text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL,
    comment text,
    status text NOT NULL,
    message text,
    change_status text NOT NULL
);


--
-- Name: change_exceptions; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.change_exceptions (
    batch integer NOT NULL,
    ordinal integer NOT NULL,
    status text NOT NULL
);


--
-- Name: changes; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.changes (
    batch integer NOT NULL,
    ordinal integer NOT NULL,
    kind text NOT NULL,
    zone text COLLATE pg_catalog."C",
    backend text,
    name text COLLATE pg_catalog."C",
    type text COLLATE pg_catalog."C",
    owner_group text,
    former text,
    old_data text,
    new_data text
);


--
-- Name: dnsform_format; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.dnsform_format (
    version integer NOT NULL
);


--
-- Name: documents; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.documents (
    serial integer NOT NULL,
    kind text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL COLLATE pg_catalog."C",
    parent text NOT NULL COLLATE pg_catalog."C",
    body text NOT NULL
);


--
-- Name: groups; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.groups (
    name text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL,
    created_at text NOT NULL,
    owner text NOT NULL,
    definition text NOT NULL
);


--
-- Name: record_sets; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.record_sets (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    data text NOT NULL,
    owner text,
    owner_group text
);


--
-- Name: rules; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.rules (
    zone_id text NOT NULL COLLATE pg_catalog."C",
    rule_key text NOT NULL COLLATE pg_catalog."C",
    owner text NOT NULL,
    definition text NOT NULL
);


--
-- Name: users; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.users (
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    access_key text NOT NULL,
    definition text NOT NULL,
    sealed_secret text NOT NULL
);


--
-- Name: watches; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.watches (
    owner text NOT NULL,
    state text NOT NULL
);


--
-- Name: zones; Type: TABLE; Schema: dnsform; Owner: -
--

CREATE TABLE dnsform.zones (
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    definition text NOT NULL,
    location text NOT NULL,
    owner text,
    declared_by text NOT NULL,
    policy text,
    sealed_connection text
);


--
-- Data for Name: batches; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.batches (serial, id, created_at, origin, user_name, owner, comment, status, message, change_status) FROM stdin;
1	d447669d-812d-4514-93b1-2b66a2391107	2026-12-19T20:20:23.537Z	apply	root	golden	"First apply"	Complete	\N	Complete
2	5c04b324-f056-466d-bf32-056c3123f62d	2026-12-19T20:20:24.821Z	apply	alice	golden	"Second apply"	Complete	\N	Complete
3	dfd100f7-c956-4da8-9de1-6b5dde67c431	2026-12-19T20:20:26.579Z	edit	root		"Batch file"	Complete	\N	Complete
4	0c684b0e-98b2-4230-9d54-4db1c74e88f1	2026-12-19T20:20:27.780Z	edit	root		"A mistake"	Complete	\N	Complete
5	73d08319-1f16-4134-87bc-ca2063c2598b	2026-12-19T20:20:29.985Z	rollback	root		"Roll back 0c684b0e-98b2-4230-9d54-4db1c74e88f1"	Complete	\N	Complete
6	db5fc6a5-8ca8-4d93-843f-0719df00a813	2026-12-19T20:20:31.355Z	sync	root		\N	Complete	\N	Complete
7	3a55f198-0176-45c7-9d48-7ed8a9db21d3	2026-12-19T20:20:33.826Z	edit	carol		\N	Complete	\N	Complete
8	be3c8c57-c9a3-42da-bd1e-50ea9146ff8d	2026-12-19T20:20:33.898Z	edit	carol		\N	Complete	\N	Complete
9	5cca3f57-dcb7-4fc6-9a2c-dcae5c9766f5	2026-12-19T20:20:33.963Z	edit	carol		\N	Complete	\N	Complete
10	2fdc658e-2a54-4630-ac1a-65f8ae400b4d	2026-12-19T20:20:34.018Z	edit	carol		\N	Complete	\N	Complete
11	3fee8081-6110-4942-8792-38b0ef39327f	2026-12-19T20:20:34.150Z	edit	carol		\N	Complete	\N	Complete
12	2aa48f6d-eb79-4d19-8a4d-394fb98820c6	2026-12-19T20:20:34.226Z	sync	carol		\N	Complete	\N	Complete
13	adcdc550-1ef3-49b8-8f09-0275be6a2379	2026-12-19T20:20:34.410Z	edit	carol		\N	Complete	\N	Complete
14	ba26c1f8-5f35-4ede-b1d8-94357e15f041	2026-12-19T20:20:34.459Z	sync	carol		\N	Complete	\N	Complete
15	3fbd5fa9-4831-410f-a016-71957f178786	2026-12-19T20:20:34.546Z	edit	carol		\N	Complete	\N	Complete
16	d7405619-90d6-46db-a16e-c6bde29e484d	2026-12-19T20:20:34.638Z	sync	carol		\N	Complete	\N	Complete
17	6268aafa-82d2-4235-9f76-97f450844f4e	2026-12-19T20:20:34.747Z	edit	carol		\N	Complete	\N	Complete
18	9551013f-9818-414d-891d-ba126f6e6f3b	2026-12-19T20:20:34.896Z	edit	carol		\N	Complete	\N	Complete
19	776d37c9-177f-4220-8cb4-4dcab5fd8043	2026-12-19T20:20:35.074Z	edit	carol		\N	Complete	\N	Complete
20	6a223df7-9025-4806-b5a6-16848e892907	2026-12-19T20:20:35.386Z	edit	carol		\N	Complete	\N	Complete
21	fcb938c3-66f4-4d90-9c45-663c18c1c2f2	2026-12-19T20:20:35.662Z	edit	bob		\N	Complete	\N	Complete
22	2accff44-f134-445d-b87a-25092a634478	2026-12-19T20:20:35.996Z	edit	carol		\N	Complete	\N	Complete
23	ac9d8be1-6add-4245-a944-b8cad12289c4	2026-12-19T20:20:36.531Z	sync	carol		\N	Complete	\N	Complete
24	534fc553-38a4-4b69-991a-b34726b308b2	2026-12-19T20:20:36.653Z	edit	bob		\N	Complete	\N	Complete
25	f4c9bcd8-f2ad-40fa-9ad1-97261fc71f09	2026-12-19T20:20:36.944Z	edit	bob		\N	Complete	\N	Complete
26	ab0e0568-04d8-4bbf-ac11-fca34f7458af	2026-12-19T20:20:37.148Z	edit	carol		"Complete batch"	Complete	\N	Complete
27	b79d6c03-3342-4344-863d-e0fd5d078f96	2026-12-19T20:20:39.943Z	edit	root		"Killed halfway"	PartialFailure	"the run ended before it recorded its outcome, and a later one read this back"	Failed
28	395636b9-e1a8-4218-a145-dd74d1fe5b4d	2026-12-19T20:20:42.882Z	edit	root		"Killed and left open"	PendingProcessing	\N	Pending
\.


--
-- Data for Name: change_exceptions; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.change_exceptions (batch, ordinal, status) FROM stdin;
27	0	Complete
\.


--
-- Data for Name: changes; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.changes (batch, ordinal, kind, zone, backend, name, type, owner_group, former, old_data, new_data) FROM stdin;
1	0	recordSet	example.test.	files	example.test.	NS	\N	\N	\N	3600 A25zMQdleGFtcGxlBHRlc3QA
1	1	recordSet	example.test.	files	example.test.	MX	\N	\N	\N	3600 AAoEbWFpbAdleGFtcGxlBHRlc3QA
1	2	recordSet	example.test.	files	example.test.	TXT	\N	\N	\N	3600 DnY9c3BmMSBteCAtYWxs
1	3	recordSet	example.test.	files	ns1.example.test.	A	\N	\N	\N	3600 wAACNQ==
1	4	recordSet	example.test.	files	mail.example.test.	A	\N	\N	\N	3600 wAACGQ==
1	5	recordSet	example.test.	files	www.example.test.	A	web	\N	\N	60 wAACAQ==
1	6	recordSet	example.test.	files	www.example.test.	AAAA	\N	\N	\N	3600 IAENuAAAAAAAAAAAAAAAAQ==
1	7	recordSet	example.test.	files	xn--caf-dma.example.test.	TXT	\N	\N	\N	3600 A2E9MQViPSIyIg==
1	8	recordSet	example.test.	files	opaque.example.test.	TYPE65280	\N	\N	\N	3600 vu8=
1	9	recordSet	example.test.	files	old.example.test.	CNAME	\N	\N	\N	3600 A3d3dwdleGFtcGxlBHRlc3QA
1	10	recordSet	2.0.192.in-addr.arpa.	bind	1.2.0.192.in-addr.arpa.	PTR	\N	\N	\N	3600 A3d3dwdleGFtcGxlBHRlc3QA
1	11	group	\N	\N	netops	\N	\N	\N	\N	{"name":"netops","email":"netops@example.test","description":"Runs the zones","members":["alice"],"admins":["alice"]}
1	12	group	\N	\N	web	\N	\N	\N	\N	{"name":"web","email":"web@example.test","members":["alice","bob"],"admins":["bob"]}
1	13	zone	example.test.	files	\N	\N	\N	\N	\N	{"name":"example.test.","backend":"files","email":"netops@example.test","adminGroup":"netops","shared":true}
1	14	zone	2.0.192.in-addr.arpa.	bind	\N	\N	\N	\N	\N	{"name":"2.0.192.in-addr.arpa.","backend":"bind","adminGroup":"netops"}
1	15	aclRule	example.test.	files	\N	\N	\N	\N	\N	{"accessLevel":"Write","group":"web","recordMask":"www.*","recordTypes":["A","AAAA"],"description":"The site"}
1	16	aclRule	example.test.	files	\N	\N	\N	\N	\N	{"accessLevel":"NoAccess","user":"carol","recordMask":"*mail*","recordTypes":[]}
1	17	aclRule	example.test.	files	\N	\N	\N	\N	\N	{"accessLevel":"Read","recordTypes":[]}
1	18	aclRule	2.0.192.in-addr.arpa.	bind	\N	\N	\N	\N	\N	{"accessLevel":"Delete","group":"web","recordMask":"192.0.2.0/28","recordTypes":["PTR"]}
2	0	recordSet	example.test.	files	old.example.test.	CNAME	\N	\N	3600 A3d3dwdleGFtcGxlBHRlc3QA	\N
2	1	recordSet	example.test.	files	www.example.test.	A	web	\N	60 wAACAQ==	60 wAACAQ== wAACAg==
2	2	recordSet	example.test.	files	_sip._tcp.example.test.	SRV	\N	\N	\N	3600 AAAABRPEBG1haWwHZXhhbXBsZQR0ZXN0AA==
3	0	recordSet	example.test.	files	printer.example.test.	A	\N	\N	\N	300 wAACBw==
3	1	recordSet	2.0.192.in-addr.arpa.	bind	7.2.0.192.in-addr.arpa.	PTR	\N	\N	\N	300 B3ByaW50ZXIHZXhhbXBsZQR0ZXN0AA==
4	0	recordSet	example.test.	files	oops.example.test.	TXT	\N	\N	\N	300 BG9vcHM=
5	0	recordSet	example.test.	files	oops.example.test.	TXT	\N	{"owner":null}	300 BG9vcHM=	\N
6	0	recordSet	example.test.	files	example.test.	SOA	\N	\N	\N	3600 A25zMQdleGFtcGxlBHRlc3QACmhvc3RtYXN0ZXIHZXhhbXBsZQR0ZXN0AAAAAAUAABwgAAADhAASdQAAAAEs
6	1	recordSet	2.0.192.in-addr.arpa.	bind	2.0.192.in-addr.arpa.	SOA	\N	\N	\N	3600 A25zMQEyATADMTkyB2luLWFkZHIEYXJwYQAKaG9zdG1hc3RlcgEyATADMTkyB2luLWFkZHIEYXJwYQAAAAAEAAAcIAAAA4QAEnUAAAABLA==
6	2	recordSet	2.0.192.in-addr.arpa.	bind	2.0.192.in-addr.arpa.	NS	\N	\N	\N	3600 A25zMQEyATADMTkyB2luLWFkZHIEYXJwYQA=
6	3	recordSet	2.0.192.in-addr.arpa.	bind	99.2.0.192.in-addr.arpa.	PTR	\N	\N	\N	300 B291dHNpZGUHZXhhbXBsZQR0ZXN0AA==
6	4	recordSet	2.0.192.in-addr.arpa.	bind	ns1.2.0.192.in-addr.arpa.	A	\N	\N	\N	3600 wAACNQ==
7	0	group	\N	\N	applications	\N	\N	\N	\N	{"name":"applications","email":"apps@example.test","members":["carol"],"admins":["carol"]}
8	0	group	\N	\N	apps	\N	\N	\N	{"name":"applications","email":"apps@example.test","members":["carol"],"admins":["carol"]}	{"name":"apps","email":"apps@example.test","description":"Made through the API","members":["carol","gone"],"admins":["carol"]}
9	0	group	\N	\N	brief	\N	\N	\N	\N	{"name":"brief","email":"apps@example.test","members":["carol"],"admins":["carol"]}
10	0	group	\N	\N	brief	\N	\N	\N	{"name":"brief","email":"apps@example.test","members":["carol"],"admins":["carol"]}	\N
11	0	zone	api.test.	files	\N	\N	\N	\N	\N	{"name":"api.test.","backend":"files","email":"apps@example.test","adminGroup":"apps"}
12	0	recordSet	api.test.	files	api.test.	SOA	\N	\N	\N	3600 A25zMQdleGFtcGxlBHRlc3QACmhvc3RtYXN0ZXIDYXBpBHRlc3QAAAAAAQAAHCAAAAOEABJ1AAAAASw=
12	1	recordSet	api.test.	files	api.test.	NS	\N	\N	\N	3600 A25zMQdleGFtcGxlBHRlc3QA
13	0	zone	own.test.	connection:own.test.	\N	\N	\N	\N	\N	{"name":"own.test.","backend":"connection:own.test.","email":"apps@example.test","adminGroup":"apps"}
14	0	recordSet	own.test.	connection:own.test.	own.test.	SOA	\N	\N	\N	3600 A25zMQNvd24EdGVzdAAKaG9zdG1hc3RlcgNvd24EdGVzdAAAAAACAAAcIAAAA4QAEnUAAAABLA==
14	1	recordSet	own.test.	connection:own.test.	own.test.	NS	\N	\N	\N	3600 A25zMQNvd24EdGVzdAA=
14	2	recordSet	own.test.	connection:own.test.	legacy.own.test.	A	\N	\N	\N	300 wAACUA==
14	3	recordSet	own.test.	connection:own.test.	ns1.own.test.	A	\N	\N	\N	3600 wAACNQ==
15	0	zone	left.test.	files	\N	\N	\N	\N	\N	{"name":"left.test.","backend":"files","email":"apps@example.test","adminGroup":"apps"}
16	0	recordSet	left.test.	files	left.test.	SOA	\N	\N	\N	3600 A25zMQdleGFtcGxlBHRlc3QACmhvc3RtYXN0ZXIEbGVmdAR0ZXN0AAAAAAEAABwgAAADhAASdQAAAAEs
16	1	recordSet	left.test.	files	left.test.	NS	\N	\N	\N	3600 A25zMQdleGFtcGxlBHRlc3QA
17	0	zone	left.test.	files	\N	\N	\N	\N	{"name":"left.test.","backend":"files","email":"apps@example.test","adminGroup":"apps"}	\N
18	0	aclRule	api.test.	files	\N	\N	\N	\N	\N	{"accessLevel":"Write","group":"web","recordTypes":["TXT"],"description":"Made through the API"}
19	0	recordSet	api.test.	files	app.api.test.	A	\N	\N	\N	300 wAACCg==
20	0	recordSet	api.test.	files	app.api.test.	A	\N	{"owner":null}	300 wAACCg==	300 wAACCw==
21	0	recordSet	api.test.	files	note.api.test.	TXT	\N	\N	\N	300 C2ZvciBhIHdoaWxl
22	0	recordSet	api.test.	files	note.api.test.	TXT	\N	{"owner":null}	300 C2ZvciBhIHdoaWxl	\N
23	0	recordSet	own.test.	connection:own.test.	legacy.own.test.	A	\N	\N	300 wAACUA==	300 wAACUA== wAACUQ==
24	0	recordSet	example.test.	files	shop.example.test.	A	web	\N	\N	300 wAACFA==
25	0	recordSet	example.test.	files	blog.example.test.	A	web	\N	\N	300 wAACFQ==
26	0	recordSet	api.test.	files	one.api.test.	A	\N	\N	\N	300 wAACHw==
26	1	recordSet	own.test.	connection:own.test.	one.own.test.	A	\N	\N	\N	300 wAACIA==
27	0	recordSet	2.0.192.in-addr.arpa.	bind	60.2.0.192.in-addr.arpa.	PTR	\N	\N	\N	300 BGhhbGYDb3duBHRlc3QA
27	1	recordSet	own.test.	connection:own.test.	half.own.test.	A	\N	\N	\N	300 wAACPA==
28	0	recordSet	2.0.192.in-addr.arpa.	bind	61.2.0.192.in-addr.arpa.	PTR	\N	\N	\N	300 BG9wZW4HZXhhbXBsZQR0ZXN0AA==
\.


--
-- Data for Name: dnsform_format; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.dnsform_format (version) FROM stdin;
1
\.


--
-- Data for Name: documents; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.documents (serial, kind, id, parent, body) FROM stdin;
1	groupChange	7ad9dae0-1a62-4a1b-b74a-64c4a4a38dda	05c75613-88e7-4e22-a8ed-52effa40bafa	{"id":"7ad9dae0-1a62-4a1b-b74a-64c4a4a38dda","changeType":"Create","newGroup":{"id":"05c75613-88e7-4e22-a8ed-52effa40bafa","name":"applications","email":"apps@example.test","created":"2026-12-19T20:20:33.839Z","status":"Active","members":["carol-id"],"admins":["carol-id"]},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:33.847Z","groupChangeMessage":"Group Created."}
2	groupChange	a8327a66-0567-442c-9420-ccc18f1b3a55	05c75613-88e7-4e22-a8ed-52effa40bafa	{"id":"a8327a66-0567-442c-9420-ccc18f1b3a55","changeType":"Update","newGroup":{"id":"05c75613-88e7-4e22-a8ed-52effa40bafa","name":"apps","email":"apps@example.test","description":"Made through the API","created":"2026-12-19T20:20:33.839Z","status":"Active","members":["gone-id","carol-id"],"admins":["carol-id"]},"oldGroup":{"id":"05c75613-88e7-4e22-a8ed-52effa40bafa","name":"applications","email":"apps@example.test","created":"2026-12-19T20:20:33.839Z","status":"Active","members":["carol-id"],"admins":["carol-id"]},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:33.924Z","groupChangeMessage":"Group name changed to 'apps'. Group description changed to 'Made through the API'. Group member/s with user name/s 'gone' added."}
3	groupChange	10d6f71f-b5ed-4d4f-8527-bfc43ac3d91a	418bfb0e-1ea4-4364-ae21-e6b19baf71e5	{"id":"10d6f71f-b5ed-4d4f-8527-bfc43ac3d91a","changeType":"Create","newGroup":{"id":"418bfb0e-1ea4-4364-ae21-e6b19baf71e5","name":"brief","email":"apps@example.test","created":"2026-12-19T20:20:33.970Z","status":"Active","members":["carol-id"],"admins":["carol-id"]},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:33.975Z","groupChangeMessage":"Group Created."}
4	groupChange	7f1c8b88-e4db-49ee-837b-8affe4a674e1	418bfb0e-1ea4-4364-ae21-e6b19baf71e5	{"id":"7f1c8b88-e4db-49ee-837b-8affe4a674e1","changeType":"Delete","newGroup":{"id":"418bfb0e-1ea4-4364-ae21-e6b19baf71e5","name":"brief","email":"apps@example.test","created":"2026-12-19T20:20:33.970Z","status":"Deleted","members":["carol-id"],"admins":["carol-id"]},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:34.027Z","groupChangeMessage":"Group Deleted."}
12	zoneChange	a275f769-fe02-44a5-b99c-ed01f54e90fe	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"id":"a275f769-fe02-44a5-b99c-ed01f54e90fe","zone":{"id":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"api.test.","email":"apps@example.test","status":"Active","account":"system","shared":false,"adminGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","acl":{"rules":[{"accessLevel":"Write","recordTypes":["TXT"],"description":"Made through the API","groupId":"6552dd09-f55d-4b4b-b46a-2a02490daa79","displayName":"web"}]},"backendId":"files","recurrenceSchedule":"0 0 0 1 1 ? 2099","scheduleRequestor":"chief","created":"2026-12-19T20:20:34Z","updated":"2026-12-19T20:20:34Z","latestSync":"2026-12-19T20:20:34Z"},"userId":"carol-id","changeType":"Update","status":"Synced","created":"2026-12-19T20:20:34.930Z"}
6	zoneChange	cbe70799-2c45-442c-a6bf-6b59741ae109	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"id":"cbe70799-2c45-442c-a6bf-6b59741ae109","zone":{"id":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"api.test.","email":"apps@example.test","status":"Active","account":"system","shared":false,"adminGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","acl":{"rules":[]},"backendId":"files","created":"2026-12-19T20:20:34Z","updated":"2026-12-19T20:20:34Z","latestSync":"2026-12-19T20:20:34Z"},"userId":"carol-id","changeType":"Create","status":"Synced","created":"2026-12-19T20:20:34.174Z"}
14	recordSet	Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgYXBwLmFwaS50ZXN0Lg	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgYXBwLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","spelling":"App","created":"2026-12-19T20:20:35.001Z","updated":"2026-12-19T20:20:35.235Z","jobId":"82280f50-beb0-440a-af9d-1af2f2fb5610"}
8	zoneChange	cc495b54-85e0-47d0-9e85-c01e6b7a325e	4705be06-4281-4c1d-bb34-ca26ad52594f	{"id":"cc495b54-85e0-47d0-9e85-c01e6b7a325e","zone":{"id":"4705be06-4281-4c1d-bb34-ca26ad52594f","name":"own.test.","email":"apps@example.test","status":"Active","account":"system","shared":false,"adminGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","acl":{"rules":[]},"connection":{"name":"updates","keyName":"own","key":"********","primaryServer":"127.53.0.1:15353","algorithm":"HMAC-SHA512"},"transferConnection":{"name":"transfers","keyName":"own","key":"********","primaryServer":"127.53.0.1:15353","algorithm":"HMAC-SHA512"},"created":"2026-12-19T20:20:34Z","updated":"2026-12-19T20:20:34Z","latestSync":"2026-12-19T20:20:34Z"},"userId":"carol-id","changeType":"Create","status":"Synced","created":"2026-12-19T20:20:34.417Z"}
9	deletedZone	08b828df-599b-4e53-a5d5-b1ea2f367688		{"zoneChange":{"id":"91c5fe19-cab7-4cea-9069-015b5174861f","zone":{"id":"08b828df-599b-4e53-a5d5-b1ea2f367688","name":"left.test.","email":"apps@example.test","status":"Deleted","account":"system","shared":false,"adminGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","acl":{"rules":[]},"backendId":"files","created":"2026-12-19T20:20:34Z","updated":"2026-12-19T20:20:34Z","latestSync":"2026-12-19T20:20:34Z"},"userId":"carol-id","changeType":"Delete","status":"Synced","created":"2026-12-19T20:20:34.756Z"},"adminGroupName":"apps","userName":"carol"}
10	syncSchedule	cb9d6aff-711f-437f-86a5-ada5b9205e62		{"expression":"0 0 0 1 1 ? 2099","requestor":"chief","due":"2099-01-01T00:00:00.000Z","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62"}
7	zone	4705be06-4281-4c1d-bb34-ca26ad52594f		{"id":"4705be06-4281-4c1d-bb34-ca26ad52594f","created":"2026-12-19T20:20:34.413Z","syncing":false,"connectionName":"updates","transferName":"transfers","rules":[],"latestSync":"2026-12-19T20:20:36.560Z","updated":"2026-12-19T20:20:36.560Z"}
11	zoneChange	b43faed5-7562-4142-a467-709e8935ffb5	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"id":"b43faed5-7562-4142-a467-709e8935ffb5","zone":{"id":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"api.test.","email":"apps@example.test","status":"Active","account":"system","shared":false,"adminGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","acl":{"rules":[]},"backendId":"files","recurrenceSchedule":"0 0 0 1 1 ? 2099","scheduleRequestor":"chief","created":"2026-12-19T20:20:34Z","updated":"2026-12-19T20:20:34Z","latestSync":"2026-12-19T20:20:34Z"},"userId":"chief-id","changeType":"Update","status":"Synced","created":"2026-12-19T20:20:34.840Z"}
5	zone	cb9d6aff-711f-437f-86a5-ada5b9205e62		{"id":"cb9d6aff-711f-437f-86a5-ada5b9205e62","created":"2026-12-19T20:20:34.154Z","syncing":false,"backendId":"files","rules":[{"accessLevel":"Write","group":"6552dd09-f55d-4b4b-b46a-2a02490daa79","recordTypes":["TXT"],"description":"Made through the API"}],"latestSync":"2026-12-19T20:20:34.249Z","updated":"2026-12-19T20:20:34.909Z"}
13	recordChange	06eb633a-7f62-43cc-a97c-7edc9f3f551b	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"id":"06eb633a-7f62-43cc-a97c-7edc9f3f551b","changeType":"Create","status":"Complete","recordSet":{"id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgYXBwLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"app.api.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\n"],"spelling":"App","created":"2026-12-19T20:20:35.001Z"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:35.001Z","singleBatchChangeIds":[]}
15	recordChange	81c6ea9d-3d38-48d8-af73-f69164fd9444	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"id":"81c6ea9d-3d38-48d8-af73-f69164fd9444","changeType":"Update","status":"Complete","recordSet":{"id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgYXBwLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"app.api.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u000b"],"spelling":"App","created":"2026-12-19T20:20:35.001Z","updated":"2026-12-19T20:20:35.235Z"},"updates":{"id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgYXBwLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"app.api.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\n"],"spelling":"App","created":"2026-12-19T20:20:35.001Z"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:35.235Z","singleBatchChangeIds":[]}
16	recordChange	9773ac88-4a16-457f-98b3-dbd60d814307	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"id":"9773ac88-4a16-457f-98b3-dbd60d814307","changeType":"Create","status":"Complete","recordSet":{"id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIFRYVCBub3RlLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"note.api.test.","type":"TXT","ttl":300,"rdata":["\\u000bfor a while"],"spelling":"note","created":"2026-12-19T20:20:35.544Z"},"userId":"bob-id","userName":"bob","created":"2026-12-19T20:20:35.544Z","singleBatchChangeIds":[]}
21	zoneChange	8cfa6785-cd49-4af8-9008-f13be2bf0c78	4705be06-4281-4c1d-bb34-ca26ad52594f	{"id":"8cfa6785-cd49-4af8-9008-f13be2bf0c78","zone":{"id":"4705be06-4281-4c1d-bb34-ca26ad52594f","name":"own.test.","email":"apps@example.test","status":"Active","account":"system","shared":false,"adminGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","acl":{"rules":[]},"connection":{"name":"updates","keyName":"own","key":"********","primaryServer":"127.53.0.1:15353","algorithm":"HMAC-SHA512"},"transferConnection":{"name":"transfers","keyName":"own","key":"********","primaryServer":"127.53.0.1:15353","algorithm":"HMAC-SHA512"},"created":"2026-12-19T20:20:34Z","updated":"2026-12-19T20:20:36Z","latestSync":"2026-12-19T20:20:36Z"},"userId":"carol-id","changeType":"Sync","status":"Synced","created":"2026-12-19T20:20:36.566Z"}
18	recordChange	96d1b98e-4920-4371-b76c-b3cf4e3c21fa	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"id":"96d1b98e-4920-4371-b76c-b3cf4e3c21fa","changeType":"Delete","status":"Complete","recordSet":{"id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIFRYVCBub3RlLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"note.api.test.","type":"TXT","ttl":300,"rdata":["\\u000bfor a while"],"spelling":"note","created":"2026-12-19T20:20:35.544Z","updated":"2026-12-19T20:20:35.872Z"},"updates":{"id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIFRYVCBub3RlLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"note.api.test.","type":"TXT","ttl":300,"rdata":["\\u000bfor a while"],"spelling":"note","created":"2026-12-19T20:20:35.544Z"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:35.872Z","singleBatchChangeIds":[]}
20	recordSet	NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIEEgbGVnYWN5Lm93bi50ZXN0Lg	4705be06-4281-4c1d-bb34-ca26ad52594f	{"id":"NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIEEgbGVnYWN5Lm93bi50ZXN0Lg","zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","jobId":"587c954b-b86d-429c-81a7-5af4c3650d5f"}
19	recordChange	587c954b-b86d-429c-81a7-5af4c3650d5f	4705be06-4281-4c1d-bb34-ca26ad52594f	{"id":"587c954b-b86d-429c-81a7-5af4c3650d5f","changeType":"Update","status":"Failed","recordSet":{"id":"NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIEEgbGVnYWN5Lm93bi50ZXN0Lg","zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","name":"legacy.own.test.","type":"A","ttl":600,"rdata":["À\\u0000\\u0002P"],"spelling":"legacy","updated":"2026-12-19T20:20:36.253Z"},"updates":{"id":"NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIEEgbGVnYWN5Lm93bi50ZXN0Lg","zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","name":"legacy.own.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002P"],"spelling":"legacy"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:36.253Z","singleBatchChangeIds":[],"systemMessage":"This record set is out of sync with the DNS backend. Sync this zone before attempting to update this record set."}
22	recordChange	225b1e95-b7c4-40e3-98ee-f883057cd34e	4705be06-4281-4c1d-bb34-ca26ad52594f	{"id":"225b1e95-b7c4-40e3-98ee-f883057cd34e","changeType":"Update","status":"Complete","recordSet":{"id":"NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIEEgbGVnYWN5Lm93bi50ZXN0Lg","zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","name":"legacy.own.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002P","À\\u0000\\u0002Q"],"spelling":"legacy"},"updates":{"id":"NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIEEgbGVnYWN5Lm93bi50ZXN0Lg","zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","name":"legacy.own.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002P"],"spelling":"legacy"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:36.587Z","systemMessage":"Change applied via zone sync","singleBatchChangeIds":[]}
24	recordSet	ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgc2hvcC5leGFtcGxlLnRlc3Qu	f19bc5f7-db3e-43e3-a33e-c1105efbee56	{"id":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgc2hvcC5leGFtcGxlLnRlc3Qu","zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","spelling":"shop","created":"2026-12-19T20:20:36.616Z","updated":"2026-12-19T20:20:36.819Z","transfer":{"ownershipTransferStatus":"PendingReview","requestedOwnerGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa"},"jobId":"8e133953-65b3-4f7f-979b-dd86ed7e290d"}
23	recordChange	9ef4d13c-6968-40bc-9316-dc473c11cfde	f19bc5f7-db3e-43e3-a33e-c1105efbee56	{"id":"9ef4d13c-6968-40bc-9316-dc473c11cfde","changeType":"Create","status":"Complete","recordSet":{"id":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgc2hvcC5leGFtcGxlLnRlc3Qu","zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","name":"shop.example.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u0014"],"spelling":"shop","ownerGroupId":"6552dd09-f55d-4b4b-b46a-2a02490daa79","created":"2026-12-19T20:20:36.616Z"},"userId":"bob-id","userName":"bob","created":"2026-12-19T20:20:36.616Z","singleBatchChangeIds":[]}
25	recordChange	8e133953-65b3-4f7f-979b-dd86ed7e290d	f19bc5f7-db3e-43e3-a33e-c1105efbee56	{"id":"8e133953-65b3-4f7f-979b-dd86ed7e290d","changeType":"Update","status":"Complete","recordSet":{"id":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgc2hvcC5leGFtcGxlLnRlc3Qu","zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","name":"shop.example.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u0014"],"spelling":"shop","ownerGroupId":"6552dd09-f55d-4b4b-b46a-2a02490daa79","created":"2026-12-19T20:20:36.616Z","updated":"2026-12-19T20:20:36.819Z","transfer":{"ownershipTransferStatus":"PendingReview","requestedOwnerGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa"}},"updates":{"id":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgc2hvcC5leGFtcGxlLnRlc3Qu","zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","name":"shop.example.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u0014"],"spelling":"shop","ownerGroupId":"6552dd09-f55d-4b4b-b46a-2a02490daa79","created":"2026-12-19T20:20:36.616Z"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:36.819Z","singleBatchChangeIds":[]}
26	recordChange	71d99b70-83c6-4961-bc55-2259f396e682	f19bc5f7-db3e-43e3-a33e-c1105efbee56	{"id":"71d99b70-83c6-4961-bc55-2259f396e682","changeType":"Create","status":"Complete","recordSet":{"id":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgYmxvZy5leGFtcGxlLnRlc3Qu","zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","name":"blog.example.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u0015"],"spelling":"blog","ownerGroupId":"6552dd09-f55d-4b4b-b46a-2a02490daa79","created":"2026-12-19T20:20:36.898Z"},"userId":"bob-id","userName":"bob","created":"2026-12-19T20:20:36.898Z","singleBatchChangeIds":[]}
29	recordSet	Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgb25lLmFwaS50ZXN0Lg	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"spelling":"one","created":"2026-12-19T20:20:37.077Z","id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgb25lLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","jobId":"f7b271f0-ba9e-46df-ada7-ed87976d76bf"}
31	recordSet	NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIEEgb25lLm93bi50ZXN0Lg	4705be06-4281-4c1d-bb34-ca26ad52594f	{"spelling":"one","created":"2026-12-19T20:20:37.082Z","id":"NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIEEgb25lLm93bi50ZXN0Lg","zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","jobId":"f7b271f0-ba9e-46df-ada7-ed87976d76bf"}
28	recordChange	59362f1e-0eb2-405e-acae-a4cb566e764f	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"id":"59362f1e-0eb2-405e-acae-a4cb566e764f","changeType":"Create","status":"Complete","recordSet":{"id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgb25lLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"one.api.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u001f"],"spelling":"one","created":"2026-12-19T20:20:37.077Z"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:37.077Z","singleBatchChangeIds":["e7e1a7a5-3dda-408e-ac69-ee13a5415cb4"]}
33	batch	f7b271f0-ba9e-46df-ada7-ed87976d76bf	carol-id	{"comments":"Complete batch","id":"f7b271f0-ba9e-46df-ada7-ed87976d76bf","userId":"carol-id","userName":"carol","createdTimestamp":"2026-12-19T20:20:37.077Z","totalChanges":2,"status":"Complete","approvalStatus":"AutoApproved"}
27	recordSet	ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgYmxvZy5leGFtcGxlLnRlc3Qu	f19bc5f7-db3e-43e3-a33e-c1105efbee56	{"spelling":"blog","created":"2026-12-19T20:20:36.898Z","id":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgYmxvZy5leGFtcGxlLnRlc3Qu","zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","jobId":"73b9fd10-2b3e-4051-b73b-7271a2861100"}
30	recordChange	be6141ed-ec70-47c7-a5b3-b0189aa33aa3	4705be06-4281-4c1d-bb34-ca26ad52594f	{"id":"be6141ed-ec70-47c7-a5b3-b0189aa33aa3","changeType":"Create","status":"Complete","recordSet":{"id":"NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIEEgb25lLm93bi50ZXN0Lg","zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","name":"one.own.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002 "],"spelling":"one","created":"2026-12-19T20:20:37.082Z"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:37.082Z","singleBatchChangeIds":["70cee5af-6016-42a7-8da1-e7d667e3a8a9"]}
34	batchChanges	f7b271f0-ba9e-46df-ada7-ed87976d76bf		{"id":"f7b271f0-ba9e-46df-ada7-ed87976d76bf","changes":[{"id":"e7e1a7a5-3dda-408e-ac69-ee13a5415cb4","input":{"changeType":"Add","inputName":"one.api.test.","type":"A","ttl":300,"record":{"address":"192.0.2.31"},"parsed":{"value":"À\\u0000\\u0002\\u001f"}},"ttl":300,"status":"Complete","validationErrors":[],"zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","zoneName":"api.test.","recordName":"one","recordSetId":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgb25lLmFwaS50ZXN0Lg","recordChangeId":"59362f1e-0eb2-405e-acae-a4cb566e764f"},{"id":"70cee5af-6016-42a7-8da1-e7d667e3a8a9","input":{"changeType":"Add","inputName":"one.own.test.","type":"A","ttl":300,"record":{"address":"192.0.2.32"},"parsed":{"value":"À\\u0000\\u0002 "}},"ttl":300,"status":"Complete","validationErrors":[],"zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","zoneName":"own.test.","recordName":"one","recordSetId":"NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIEEgb25lLm93bi50ZXN0Lg","recordChangeId":"be6141ed-ec70-47c7-a5b3-b0189aa33aa3"}]}
35	batch	311b0a67-a1c8-4484-b864-c8d424a7e652	carol-id	{"comments":"Rejected batch","ownerGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","id":"311b0a67-a1c8-4484-b864-c8d424a7e652","userId":"carol-id","userName":"carol","createdTimestamp":"2026-12-19T20:20:37.341Z","totalChanges":1,"status":"Rejected","approvalStatus":"ManuallyRejected","reviewerId":"reviewer-id","reviewerUserName":"reviewer","reviewComment":"Not this one","reviewTimestamp":"2026-12-19T20:20:37.366Z"}
36	batchChanges	311b0a67-a1c8-4484-b864-c8d424a7e652		{"id":"311b0a67-a1c8-4484-b864-c8d424a7e652","changes":[{"id":"edee7ba4-c5ff-445f-83f5-3cfefbf6b875","input":{"changeType":"Add","inputName":"review-no.api.test.","type":"A","ttl":300,"record":{"address":"192.0.2.40"},"parsed":{"value":"À\\u0000\\u0002("}},"ttl":300,"status":"Rejected","validationErrors":[{"errorType":"RecordRequiresManualReview","message":"Record set with name \\"review-no.api.test.\\" requires manual review."}]}]}
37	batch	75c90dd2-f899-4388-bef8-42a63c6b3c49	carol-id	{"comments":"Batch under review","ownerGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","id":"75c90dd2-f899-4388-bef8-42a63c6b3c49","userId":"carol-id","userName":"carol","createdTimestamp":"2026-12-19T20:20:37.392Z","totalChanges":2,"status":"PendingReview","approvalStatus":"PendingReview"}
38	batchChanges	75c90dd2-f899-4388-bef8-42a63c6b3c49		{"id":"75c90dd2-f899-4388-bef8-42a63c6b3c49","changes":[{"id":"8c8eaf4b-ed29-4d3d-b331-d7b72974f858","input":{"changeType":"Add","inputName":"review.example.test.","type":"A","ttl":300,"record":{"address":"192.0.2.41"},"parsed":{"value":"À\\u0000\\u0002)"}},"ttl":300,"status":"NeedsReview","validationErrors":[{"errorType":"RecordRequiresManualReview","message":"Record set with name \\"review.example.test.\\" requires manual review."}]},{"id":"2f229f47-9d78-4f48-84ea-64a26ca83d95","input":{"changeType":"Add","inputName":"reviewed.own.test.","type":"A","ttl":300,"record":{"address":"192.0.2.42"},"parsed":{"value":"À\\u0000\\u0002*"}},"ttl":300,"status":"NeedsReview","validationErrors":[{"errorType":"RecordRequiresManualReview","message":"Record set with name \\"reviewed.own.test.\\" requires manual review."}]}]}
39	batch	490ed6e5-42ac-4ae8-9cf6-9f753d79dab9	carol-id	{"comments":"Scheduled batch","ownerGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","scheduledTime":"2099-01-01T00:00:00.000Z","id":"490ed6e5-42ac-4ae8-9cf6-9f753d79dab9","userId":"carol-id","userName":"carol","createdTimestamp":"2026-12-19T20:20:37.423Z","totalChanges":1,"status":"Scheduled","approvalStatus":"PendingReview"}
40	batchChanges	490ed6e5-42ac-4ae8-9cf6-9f753d79dab9		{"id":"490ed6e5-42ac-4ae8-9cf6-9f753d79dab9","changes":[{"id":"b80214e2-f547-43a1-92f1-d552642312ff","input":{"changeType":"Add","inputName":"later.api.test.","type":"A","ttl":300,"record":{"address":"192.0.2.43"},"parsed":{"value":"À\\u0000\\u0002+"}},"ttl":300,"status":"Pending","validationErrors":[],"zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","zoneName":"api.test.","recordName":"later","recordSetId":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgbGF0ZXIuYXBpLnRlc3Qu"}]}
41	status	status		{"processingDisabled":true}
42	recordChange	4e6a8ce0-a365-45d0-8496-694151de572a	4705be06-4281-4c1d-bb34-ca26ad52594f	{"id":"4e6a8ce0-a365-45d0-8496-694151de572a","changeType":"Create","status":"Pending","recordSet":{"id":"NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIFRYVCBxdWV1ZWQub3duLnRlc3Qu","zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","name":"queued.own.test.","type":"TXT","ttl":300,"rdata":["\\u000efrom the queue"],"spelling":"queued","created":"2026-12-19T20:20:37.481Z"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:37.481Z","singleBatchChangeIds":[]}
43	recordSet	NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIFRYVCBxdWV1ZWQub3duLnRlc3Qu	4705be06-4281-4c1d-bb34-ca26ad52594f	{"spelling":"queued","created":"2026-12-19T20:20:37.481Z","id":"NDcwNWJlMDYtNDI4MS00YzFkLWJiMzQtY2EyNmFkNTI1OTRmIFRYVCBxdWV1ZWQub3duLnRlc3Qu","zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","jobId":"4e6a8ce0-a365-45d0-8496-694151de572a"}
44	job	4e6a8ce0-a365-45d0-8496-694151de572a		{"id":"4e6a8ce0-a365-45d0-8496-694151de572a","kind":"recordChange","userName":"carol","accepted":"2026-12-19T20:20:37.481Z","edits":[{"zoneId":"4705be06-4281-4c1d-bb34-ca26ad52594f","zone":{"name":"own.test.","backend":"connection:own.test."},"name":"queued.own.test.","type":"TXT","before":null,"after":{"name":"queued.own.test.","type":"TXT","ttl":300,"rdata":["\\u000efrom the queue"]}}]}
45	recordChange	0ae4976e-a33d-4144-b511-db9c0f088e31	cb9d6aff-711f-437f-86a5-ada5b9205e62	{"id":"0ae4976e-a33d-4144-b511-db9c0f088e31","changeType":"Update","status":"Pending","recordSet":{"id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgYXBwLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"app.api.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\f"],"spelling":"App","created":"2026-12-19T20:20:35.001Z","updated":"2026-12-19T20:20:37.524Z"},"updates":{"id":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgYXBwLmFwaS50ZXN0Lg","zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","name":"app.api.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u000b"],"spelling":"App","created":"2026-12-19T20:20:35.001Z","updated":"2026-12-19T20:20:35.235Z"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:37.524Z","singleBatchChangeIds":["fcef94ce-a841-4e85-8f26-c86776ec93d3","3cfbf48e-fa5a-434a-b209-8653453db28d"]}
46	recordChange	c89b4ae9-6484-4c79-97fd-0ae33cfb4191	f19bc5f7-db3e-43e3-a33e-c1105efbee56	{"id":"c89b4ae9-6484-4c79-97fd-0ae33cfb4191","changeType":"Create","status":"Pending","recordSet":{"id":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgcXVldWVkLmV4YW1wbGUudGVzdC4","zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","name":"queued.example.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u00022"],"spelling":"queued","ownerGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","created":"2026-12-19T20:20:37.530Z"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:37.530Z","singleBatchChangeIds":["d8808a0b-c0e3-4c7d-9033-62c8281fec81"]}
47	recordSet	ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgcXVldWVkLmV4YW1wbGUudGVzdC4	f19bc5f7-db3e-43e3-a33e-c1105efbee56	{"spelling":"queued","created":"2026-12-19T20:20:37.530Z","id":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgcXVldWVkLmV4YW1wbGUudGVzdC4","zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","jobId":"82280f50-beb0-440a-af9d-1af2f2fb5610"}
48	job	82280f50-beb0-440a-af9d-1af2f2fb5610		{"id":"82280f50-beb0-440a-af9d-1af2f2fb5610","kind":"batch","userName":"carol","comment":"Queued batch","accepted":"2026-12-19T20:20:37.531Z","edits":[{"zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","zone":{"name":"api.test.","backend":"files"},"name":"app.api.test.","type":"A","before":{"name":"app.api.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u000b"]},"after":{"name":"app.api.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\f"]}},{"zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","zone":{"name":"example.test.","backend":"files"},"name":"queued.example.test.","type":"A","before":null,"after":{"name":"queued.example.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u00022"]},"ownerGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa"}]}
49	batch	82280f50-beb0-440a-af9d-1af2f2fb5610	carol-id	{"comments":"Queued batch","ownerGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa","id":"82280f50-beb0-440a-af9d-1af2f2fb5610","userId":"carol-id","userName":"carol","createdTimestamp":"2026-12-19T20:20:37.524Z","totalChanges":3,"status":"PendingProcessing","approvalStatus":"AutoApproved"}
50	batchChanges	82280f50-beb0-440a-af9d-1af2f2fb5610		{"id":"82280f50-beb0-440a-af9d-1af2f2fb5610","changes":[{"id":"fcef94ce-a841-4e85-8f26-c86776ec93d3","input":{"changeType":"DeleteRecordSet","inputName":"app.api.test.","type":"A"},"status":"Pending","validationErrors":[],"zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","zoneName":"api.test.","recordName":"app","recordSetId":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgYXBwLmFwaS50ZXN0Lg","recordChangeId":"0ae4976e-a33d-4144-b511-db9c0f088e31"},{"id":"3cfbf48e-fa5a-434a-b209-8653453db28d","input":{"changeType":"Add","inputName":"app.api.test.","type":"A","ttl":300,"record":{"address":"192.0.2.12"},"parsed":{"value":"À\\u0000\\u0002\\f"}},"ttl":300,"status":"Pending","validationErrors":[],"zoneId":"cb9d6aff-711f-437f-86a5-ada5b9205e62","zoneName":"api.test.","recordName":"app","recordSetId":"Y2I5ZDZhZmYtNzExZi00MzdmLTg2YTUtYWRhNWI5MjA1ZTYyIEEgYXBwLmFwaS50ZXN0Lg","recordChangeId":"0ae4976e-a33d-4144-b511-db9c0f088e31"},{"id":"d8808a0b-c0e3-4c7d-9033-62c8281fec81","input":{"changeType":"Add","inputName":"queued.example.test.","type":"A","ttl":300,"record":{"address":"192.0.2.50"},"parsed":{"value":"À\\u0000\\u00022"}},"ttl":300,"status":"Pending","validationErrors":[],"zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","zoneName":"example.test.","recordName":"queued","recordSetId":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgcXVldWVkLmV4YW1wbGUudGVzdC4","recordChangeId":"c89b4ae9-6484-4c79-97fd-0ae33cfb4191"}]}
51	recordChange	73b9fd10-2b3e-4051-b73b-7271a2861100	f19bc5f7-db3e-43e3-a33e-c1105efbee56	{"id":"73b9fd10-2b3e-4051-b73b-7271a2861100","changeType":"Update","status":"Pending","recordSet":{"id":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgYmxvZy5leGFtcGxlLnRlc3Qu","zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","name":"blog.example.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u0015"],"spelling":"blog","ownerGroupId":"6552dd09-f55d-4b4b-b46a-2a02490daa79","created":"2026-12-19T20:20:36.898Z","updated":"2026-12-19T20:20:37.577Z","transfer":{"ownershipTransferStatus":"PendingReview","requestedOwnerGroupId":"05c75613-88e7-4e22-a8ed-52effa40bafa"}},"updates":{"id":"ZjE5YmM1ZjctZGIzZS00M2UzLWEzM2UtYzExMDVlZmJlZTU2IEEgYmxvZy5leGFtcGxlLnRlc3Qu","zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","name":"blog.example.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u0015"],"spelling":"blog","ownerGroupId":"6552dd09-f55d-4b4b-b46a-2a02490daa79","created":"2026-12-19T20:20:36.898Z"},"userId":"carol-id","userName":"carol","created":"2026-12-19T20:20:37.577Z","singleBatchChangeIds":[]}
52	job	73b9fd10-2b3e-4051-b73b-7271a2861100		{"id":"73b9fd10-2b3e-4051-b73b-7271a2861100","kind":"recordChange","userName":"carol","accepted":"2026-12-19T20:20:37.577Z","edits":[{"zoneId":"f19bc5f7-db3e-43e3-a33e-c1105efbee56","zone":{"name":"example.test.","backend":"files"},"name":"blog.example.test.","type":"A","before":{"name":"blog.example.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u0015"]},"after":{"name":"blog.example.test.","type":"A","ttl":300,"rdata":["À\\u0000\\u0002\\u0015"]},"ownerGroupId":"6552dd09-f55d-4b4b-b46a-2a02490daa79","noteOnly":true}]}
\.


--
-- Data for Name: groups; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.groups (name, id, created_at, owner, definition) FROM stdin;
netops	16262f99-a5ea-438a-ae60-68df37441a35	2026-12-19T20:20:23.620Z	golden	{"name":"netops","email":"netops@example.test","description":"Runs the zones","members":["alice"],"admins":["alice"]}
web	6552dd09-f55d-4b4b-b46a-2a02490daa79	2026-12-19T20:20:23.625Z	golden	{"name":"web","email":"web@example.test","members":["alice","bob"],"admins":["bob"]}
apps	05c75613-88e7-4e22-a8ed-52effa40bafa	2026-12-19T20:20:33.839Z		{"name":"apps","email":"apps@example.test","description":"Made through the API","members":["carol","gone"],"admins":["carol"]}
\.


--
-- Data for Name: record_sets; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.record_sets (zone_id, name, type, data, owner, owner_group) FROM stdin;
f19bc5f7-db3e-43e3-a33e-c1105efbee56	example.test.	NS	3600 A25zMQdleGFtcGxlBHRlc3QA	golden	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	example.test.	MX	3600 AAoEbWFpbAdleGFtcGxlBHRlc3QA	golden	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	example.test.	TXT	3600 DnY9c3BmMSBteCAtYWxs	golden	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	ns1.example.test.	A	3600 wAACNQ==	golden	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	mail.example.test.	A	3600 wAACGQ==	golden	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	www.example.test.	AAAA	3600 IAENuAAAAAAAAAAAAAAAAQ==	golden	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	xn--caf-dma.example.test.	TXT	3600 A2E9MQViPSIyIg==	golden	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	opaque.example.test.	TYPE65280	3600 vu8=	golden	\N
dbfe8eef-7e7b-404a-bd1f-2595535e935a	1.2.0.192.in-addr.arpa.	PTR	3600 A3d3dwdleGFtcGxlBHRlc3QA	golden	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	www.example.test.	A	60 wAACAQ== wAACAg==	golden	web
f19bc5f7-db3e-43e3-a33e-c1105efbee56	_sip._tcp.example.test.	SRV	3600 AAAABRPEBG1haWwHZXhhbXBsZQR0ZXN0AA==	golden	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	printer.example.test.	A	300 wAACBw==	\N	\N
dbfe8eef-7e7b-404a-bd1f-2595535e935a	7.2.0.192.in-addr.arpa.	PTR	300 B3ByaW50ZXIHZXhhbXBsZQR0ZXN0AA==	\N	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	example.test.	SOA	3600 A25zMQdleGFtcGxlBHRlc3QACmhvc3RtYXN0ZXIHZXhhbXBsZQR0ZXN0AAAAAAUAABwgAAADhAASdQAAAAEs	\N	\N
dbfe8eef-7e7b-404a-bd1f-2595535e935a	2.0.192.in-addr.arpa.	SOA	3600 A25zMQEyATADMTkyB2luLWFkZHIEYXJwYQAKaG9zdG1hc3RlcgEyATADMTkyB2luLWFkZHIEYXJwYQAAAAAEAAAcIAAAA4QAEnUAAAABLA==	\N	\N
dbfe8eef-7e7b-404a-bd1f-2595535e935a	2.0.192.in-addr.arpa.	NS	3600 A25zMQEyATADMTkyB2luLWFkZHIEYXJwYQA=	\N	\N
dbfe8eef-7e7b-404a-bd1f-2595535e935a	99.2.0.192.in-addr.arpa.	PTR	300 B291dHNpZGUHZXhhbXBsZQR0ZXN0AA==	\N	\N
dbfe8eef-7e7b-404a-bd1f-2595535e935a	ns1.2.0.192.in-addr.arpa.	A	3600 wAACNQ==	\N	\N
cb9d6aff-711f-437f-86a5-ada5b9205e62	api.test.	SOA	3600 A25zMQdleGFtcGxlBHRlc3QACmhvc3RtYXN0ZXIDYXBpBHRlc3QAAAAAAQAAHCAAAAOEABJ1AAAAASw=	\N	\N
cb9d6aff-711f-437f-86a5-ada5b9205e62	api.test.	NS	3600 A25zMQdleGFtcGxlBHRlc3QA	\N	\N
4705be06-4281-4c1d-bb34-ca26ad52594f	own.test.	SOA	3600 A25zMQNvd24EdGVzdAAKaG9zdG1hc3RlcgNvd24EdGVzdAAAAAACAAAcIAAAA4QAEnUAAAABLA==	\N	\N
4705be06-4281-4c1d-bb34-ca26ad52594f	own.test.	NS	3600 A25zMQNvd24EdGVzdAA=	\N	\N
4705be06-4281-4c1d-bb34-ca26ad52594f	ns1.own.test.	A	3600 wAACNQ==	\N	\N
cb9d6aff-711f-437f-86a5-ada5b9205e62	app.api.test.	A	300 wAACCw==	\N	\N
4705be06-4281-4c1d-bb34-ca26ad52594f	legacy.own.test.	A	300 wAACUA== wAACUQ==	\N	\N
f19bc5f7-db3e-43e3-a33e-c1105efbee56	shop.example.test.	A	300 wAACFA==	\N	web
f19bc5f7-db3e-43e3-a33e-c1105efbee56	blog.example.test.	A	300 wAACFQ==	\N	web
cb9d6aff-711f-437f-86a5-ada5b9205e62	one.api.test.	A	300 wAACHw==	\N	\N
4705be06-4281-4c1d-bb34-ca26ad52594f	one.own.test.	A	300 wAACIA==	\N	\N
dbfe8eef-7e7b-404a-bd1f-2595535e935a	60.2.0.192.in-addr.arpa.	PTR	300 BGhhbGYDb3duBHRlc3QA	\N	\N
\.


--
-- Data for Name: rules; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.rules (zone_id, rule_key, owner, definition) FROM stdin;
f19bc5f7-db3e-43e3-a33e-c1105efbee56	["web",null,"www.*",["A","AAAA"]]	golden	{"accessLevel":"Write","group":"web","recordMask":"www.*","recordTypes":["A","AAAA"],"description":"The site"}
f19bc5f7-db3e-43e3-a33e-c1105efbee56	[null,"carol","*mail*",[]]	golden	{"accessLevel":"NoAccess","user":"carol","recordMask":"*mail*","recordTypes":[]}
f19bc5f7-db3e-43e3-a33e-c1105efbee56	[null,null,null,[]]	golden	{"accessLevel":"Read","recordTypes":[]}
dbfe8eef-7e7b-404a-bd1f-2595535e935a	["web",null,"192.0.2.0/28",["PTR"]]	golden	{"accessLevel":"Delete","group":"web","recordMask":"192.0.2.0/28","recordTypes":["PTR"]}
cb9d6aff-711f-437f-86a5-ada5b9205e62	["web",null,null,["TXT"]]		{"accessLevel":"Write","group":"web","recordTypes":["TXT"],"description":"Made through the API"}
\.


--
-- Data for Name: users; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.users (id, name, access_key, definition, sealed_secret) FROM stdin;
chief-id	chief	chief-access	{"userName":"chief","role":"super","id":"chief-id","accessKey":"chief-access","locked":false,"created":"2026-12-19T20:20:22.416Z"}	DFtyqjt9uwnEyb/X1AiIrA== d8q8fwB5aMbClaqv U3t1VLRuSZqUJkM6dYkBgg== eHtoHsTUsLDp87yTO3NBqkCU8nPoPARC
reviewer-id	reviewer	reviewer-access	{"userName":"reviewer","role":"support","id":"reviewer-id","accessKey":"reviewer-access","locked":false,"created":"2026-12-19T20:20:22.520Z"}	DFtyqjt9uwnEyb/X1AiIrA== zml+ROK4pjh3EMFC 7XPjKL2nEhmZcJ4tAxLG0A== nlCdFKNigXRCbV/eOfzZRk8bJLNSqJNPeD0n
alice-id	alice	alice-access	{"userName":"alice","firstName":"Alice","lastName":"Exämple","email":"alice@example.test","id":"alice-id","accessKey":"alice-access","locked":false,"created":"2026-12-19T20:20:22.521Z"}	DFtyqjt9uwnEyb/X1AiIrA== oP9geXa5XBEnug4T 9fHeIQQfRjCvg4/1AQeAZw== T2KmjS3PcpSMvhMW2tChGodsSrm4i1DE
bob-id	bob	bob-access	{"userName":"bob","id":"bob-id","accessKey":"bob-access","locked":false,"created":"2026-12-19T20:20:22.522Z"}	DFtyqjt9uwnEyb/X1AiIrA== E0ZWFF2X7Dpm9Xh4 mhYNmtwuMIWuIXayqm1wPw== NIFlj4h1lEdncqOv3EK20nkWiCmX6A==
carol-id	carol	carol-access	{"userName":"carol","id":"carol-id","accessKey":"carol-access","locked":false,"created":"2026-12-19T20:20:22.528Z"}	DFtyqjt9uwnEyb/X1AiIrA== UkYaGYrXoOIwT0Vk ZaIAPRnc5aeeOfKRr6nwrA== b3tiymRFXJQgWMiJSIxrtv6OvDSHfwSm
gone-id	gone	gone-access	{"userName":"gone","id":"gone-id","accessKey":"gone-access","locked":true,"created":"2026-12-19T20:20:22.529Z"}	DFtyqjt9uwnEyb/X1AiIrA== T87HfQnvzWmigEq+ dkww/YU1GJSrjpC4/RKoXw== Utmmn99Qj2VeUwoFnxcDiGv+xRzATno=
\.


--
-- Data for Name: watches; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.watches (owner, state) FROM stdin;
golden	{"finished":1797711600000,"zones":{"example.test. files":{"readAt":1797711632440,"drifted":0},"2.0.192.in-addr.arpa. bind":{"version":"CcX1bEF6AOVCpzn-DUfBKXxCNGNtb2uN3IX6QkubEPM","readAt":1797711632440,"drifted":0}}}
\.


--
-- Data for Name: zones; Type: TABLE DATA; Schema: dnsform; Owner: -
--

COPY dnsform.zones (id, name, definition, location, owner, declared_by, policy, sealed_connection) FROM stdin;
f19bc5f7-db3e-43e3-a33e-c1105efbee56	example.test.	{"name":"example.test.","backend":"files","email":"netops@example.test","adminGroup":"netops","shared":true}	{"address":"/srv/dnsform-golden/project/zones"}	golden	["golden"]	{"protectedNames":["vault\\\\.example\\\\.test\\\\."],"syncDelay":0,"reviewNames":["review.*"]}	\N
dbfe8eef-7e7b-404a-bd1f-2595535e935a	2.0.192.in-addr.arpa.	{"name":"2.0.192.in-addr.arpa.","backend":"bind","adminGroup":"netops"}	{"address":"127.53.0.1:15353","key":"manifest."}	golden	["golden"]	{"protectedNames":["vault\\\\.example\\\\.test\\\\."],"syncDelay":0,"reviewNames":["review.*"]}	\N
4705be06-4281-4c1d-bb34-ca26ad52594f	own.test.	{"name":"own.test.","backend":"connection:own.test.","email":"apps@example.test","adminGroup":"apps"}	{"address":"127.53.0.1:15353","key":"own.","transfer":{"address":"127.53.0.1:15353","key":"own."}}		[""]	{"minTtl":30,"dottedNames":false,"reverseZoneTypes":["PTR","CNAME","TXT","NS","SOA","DS"],"maxBatchSize":1000,"protectedNames":["vault\\\\.example\\\\.test\\\\."]}	DFtyqjt9uwnEyb/X1AiIrA== H9LZkysnvYhvwwIv BizqjJ0f9euLIjcvBh/ByQ== 6FVPZ1WQjJ6HkTCpj66NKGjEkI/tFm7hmt98w/saqtDNlp88sERAj364u7WQif+hdSCROf9S/7mF7AQ+qQYLRmJV1rhMLyz7kL5GoFr/bG2H9b8xnMU4NWKU5P6OnIfBe1vJM6B7/JUZRR/eIHPKH3LvzqtduWWfDt4FV/zEFlmxCsWxs04BSFxNnKlZlLta49Wr/qZ9I7ih/Y3C3Yrub9J2fzGXKrsliPxZjt26Kz5DUwKbl/Fr9Mxf/p+qyc92eAun0VqRqfPdsf7xFQ2l2FSlTsB4PmDcXQxW60jjHYgTJ2YEFr5RaZutAhshgxp9GlojcpMxXoqglb9pWmHIwB1H4urQu1X28L3vQPBuIf5ONoxBGFKET2ehYrTV4WvQjYf0ZwKjZJ7k11mvpDyuIYO8tCfP1pYPIqjVhTQhjOA5cC6N
cb9d6aff-711f-437f-86a5-ada5b9205e62	api.test.	{"name":"api.test.","backend":"files","email":"apps@example.test","adminGroup":"apps"}	{"address":"/srv/dnsform-golden/project/zones"}		[""]	{"minTtl":30,"dottedNames":false,"reverseZoneTypes":["PTR","CNAME","TXT","NS","SOA","DS"],"maxBatchSize":1000,"protectedNames":["vault\\\\.example\\\\.test\\\\."]}	\N
\.


--
-- Name: batches batches_id_key; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.batches
    ADD CONSTRAINT batches_id_key UNIQUE (id);


--
-- Name: batches batches_pkey; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.batches
    ADD CONSTRAINT batches_pkey PRIMARY KEY (serial);


--
-- Name: change_exceptions change_exceptions_pkey; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.change_exceptions
    ADD CONSTRAINT change_exceptions_pkey PRIMARY KEY (batch, ordinal);


--
-- Name: changes changes_pkey; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY (batch, ordinal);


--
-- Name: documents documents_kind_id_key; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.documents
    ADD CONSTRAINT documents_kind_id_key UNIQUE (kind, id);


--
-- Name: documents documents_pkey; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.documents
    ADD CONSTRAINT documents_pkey PRIMARY KEY (serial);


--
-- Name: groups groups_id_key; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.groups
    ADD CONSTRAINT groups_id_key UNIQUE (id);


--
-- Name: groups groups_pkey; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.groups
    ADD CONSTRAINT groups_pkey PRIMARY KEY (name);


--
-- Name: record_sets record_sets_pkey; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.record_sets
    ADD CONSTRAINT record_sets_pkey PRIMARY KEY (zone_id, name, type);


--
-- Name: rules rules_pkey; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.rules
    ADD CONSTRAINT rules_pkey PRIMARY KEY (zone_id, rule_key);


--
-- Name: users users_access_key_key; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.users
    ADD CONSTRAINT users_access_key_key UNIQUE (access_key);


--
-- Name: users users_name_key; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.users
    ADD CONSTRAINT users_name_key UNIQUE (name);


--
-- Name: users users_pkey; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);


--
-- Name: watches watches_pkey; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.watches
    ADD CONSTRAINT watches_pkey PRIMARY KEY (owner);


--
-- Name: zones zones_pkey; Type: CONSTRAINT; Schema: dnsform; Owner: -
--

ALTER TABLE ONLY dnsform.zones
    ADD CONSTRAINT zones_pkey PRIMARY KEY (id);


--
-- Name: batches_by_time; Type: INDEX; Schema: dnsform; Owner: -
--

CREATE INDEX batches_by_time ON dnsform.batches USING btree (created_at);


--
-- Name: batches_by_user; Type: INDEX; Schema: dnsform; Owner: -
--

CREATE INDEX batches_by_user ON dnsform.batches USING btree (user_name, serial);


--
-- Name: batches_open; Type: INDEX; Schema: dnsform; Owner: -
--

CREATE INDEX batches_open ON dnsform.batches USING btree (serial) WHERE (status = 'PendingProcessing'::text);


--
-- Name: changes_by_name; Type: INDEX; Schema: dnsform; Owner: -
--

CREATE INDEX changes_by_name ON dnsform.changes USING btree (name, batch, ordinal);


--
-- Name: changes_by_zone; Type: INDEX; Schema: dnsform; Owner: -
--

CREATE INDEX changes_by_zone ON dnsform.changes USING btree (zone, batch, ordinal);


--
-- Name: documents_by_kind; Type: INDEX; Schema: dnsform; Owner: -
--

CREATE INDEX documents_by_kind ON dnsform.documents USING btree (kind, serial);


--
-- Name: documents_by_parent; Type: INDEX; Schema: dnsform; Owner: -
--

CREATE INDEX documents_by_parent ON dnsform.documents USING btree (kind, parent, serial);


--
-- Name: zones_by_name; Type: INDEX; Schema: dnsform; Owner: -
--

CREATE INDEX zones_by_name ON dnsform.zones USING btree (name);


--
-- PostgreSQL database dump complete
--


