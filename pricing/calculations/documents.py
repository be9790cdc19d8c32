"""The documents that formulas cite."""

NT = (
    "Utilities Commission of the Northern Territory, Approval of system control charges from "
    "1 July 2019, 30 July 2019"
)
NSW = (
    "Essential Energy, Control mechanism for standard control and alternative control services "
    "(Attachment 16.2), April 2018"
)
ACTEWAGL = "ActewAGL Distribution, 2017/18 Network Pricing Proposal, 9 May 2017"
CITIPOWER = "CitiPower, 2017 Pricing Proposal, 29 September 2016"
ENDEAVOUR = "Endeavour Energy, 2017-18 Pricing Proposal, 31 March 2017"
ERGON = "Ergon Energy, 2017-18 Pricing Proposal, version 1.1, May 2017"

ACCOUNTS = {
    "banded": f"{NT}, Appendix B",
    "mid-year": f"{ENDEAVOUR}, Table 7.4",
    "two-years": f"{ERGON}, Table 3.1",
}
SIDE_CONSTRAINT_2022 = (
    "Unconfirmed. It is a recollection of the Australian Energy Regulator's position of "
    "November 2022."
)
REVENUE_MODEL = (
    "Unconfirmed. It follows a description of the Australian Energy Regulator's post-tax revenue "
    "model, and is compared with no published run."
)
ROLL_FORWARD_MODEL = (
    "Unconfirmed. It follows a summary of the Australian Energy Regulator's Roll forward model "
    "handbook, April 2020, and is compared with no published run."
)
