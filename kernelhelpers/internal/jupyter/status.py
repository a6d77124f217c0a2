"""Has a failed cell give its exit status once. GoNB prints it, and then sends it again as the cell's error."""

import re

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection

PRINTED_STATUS = re.compile(rb'\{"name":"stderr","text":"(\^C\\n)?exit status \d+\\n"\}')


class StatusOnce(ZMQChannelsWebsocketConnection):
    def handle_outgoing_message(self, stream: str, outgoing_msg: list[bytes]) -> None:
        if not PRINTED_STATUS.fullmatch(outgoing_msg[-1]):  # the last part is the content
            super().handle_outgoing_message(stream, outgoing_msg)


get_config().ServerApp.kernel_websocket_connection_class = StatusOnce  # noqa: F821 (Jupyter provides get_config)
