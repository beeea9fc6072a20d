"""stNum and sqNum: how they count, and how a frame's pair stands to the one before."""

from enum import Enum, auto

from goose.pdu import MAX_COUNTER


def following(counter: int) -> int:
    """Both counters roll over to 1, because 0 means a fresh start."""
    return counter % MAX_COUNTER + 1


def distance(earlier: int, later: int) -> int:
    """How many counts `later` is ahead, across the rollover. Negative if it is behind."""
    if earlier == 0 or later == 0:
        return later - earlier
    ahead = (later - earlier) % MAX_COUNTER
    return ahead if ahead <= MAX_COUNTER // 2 else ahead - MAX_COUNTER


class Order(Enum):
    NEW_STATE = auto()
    RETRANSMISSION = auto()
    DUPLICATE = auto()
    EARLIER_RETRANSMISSION = auto()
    EARLIER_STATE = auto()


def order(last_st_num: int, last_sq_num: int, st_num: int, sq_num: int) -> Order:
    if st_num != last_st_num:
        return Order.NEW_STATE if distance(last_st_num, st_num) > 0 else Order.EARLIER_STATE
    if sq_num == last_sq_num:
        return Order.DUPLICATE
    if distance(last_sq_num, sq_num) > 0:
        return Order.RETRANSMISSION
    return Order.EARLIER_RETRANSMISSION
